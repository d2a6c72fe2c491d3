# @package _global_
# a set: the twelve public wells of the leaderboard, as a sweep
sweep:
  well:
    - force_31_3-4
    - force_25_11-24
    - force_16_5-3
    - force_16_2-11A
    - force_16_2-16
    - kronos_1
    - pharos_1
    - poseidon_1
    - poseidon_2
    - poseidon_north_1
    - volve_19A
    - volve_19BT2
