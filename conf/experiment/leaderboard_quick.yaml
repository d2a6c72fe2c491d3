description: the leaderboard's scenarios on three wells, with one draw and the faster backends
based_on: leaderboard
edition: quick form of edition 2, not the whole suite
settings:
  backends: [background, map_only, poststack, two_step, prestack, joint, joint_warped, coupled]
sweep:
  well: [force_16_5-3, poseidon_1, volve_19A]
offline:
  edition: quick form on made-up wells, not the suite
  wells: [anderson, blackfoot, pikes_peak]
