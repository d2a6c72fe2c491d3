# a variant of pikes_peak, with a thin coal above the Waseca, and one under its sand
name: pikes_peak_coals
