"""From keys to the parts of a survey, for modelled and field data alike."""
