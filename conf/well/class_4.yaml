# three layers: a gas sand of AVO class IV, soft, and dims with angle
name: class_4
