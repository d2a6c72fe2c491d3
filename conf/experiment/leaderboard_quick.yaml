description: the leaderboard's scenarios on three wells, with one draw and the faster backends
based_on: leaderboard
edition: quick form, not the whole suite
settings:
  backends: [background, poststack, two_step, prestack, joint, coupled]
  realisations: 1
sweep:
  well: [force_16_5-3, poseidon_1, volve_19A]
offline:
  edition: quick form on made-up wells, not the suite
  wells: [anderson, blackfoot, pikes_peak]
