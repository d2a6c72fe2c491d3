# three layers: a gas sand of AVO class III, soft, and brightens with angle
name: class_3
