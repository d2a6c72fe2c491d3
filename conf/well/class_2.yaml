# three layers: a gas sand of AVO class II, nearly invisible at 0°
name: class_2
