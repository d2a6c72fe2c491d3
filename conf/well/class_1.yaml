# three layers: a gas sand of AVO class I, hard, and dims with angle
name: class_1
