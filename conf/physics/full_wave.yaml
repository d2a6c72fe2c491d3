# also multiples, conversions and transmission loss
kind: full_wave # physics.qp and physics.qs add attenuation
