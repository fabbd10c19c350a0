# The same beam with the simplest joint: one friction element.
version: 1

parameters:
  mass: 2
  frequency: 80 # in gross slip
  zeta: 0.001
  kt: 10000
  slip: 2
units: { mass: kg, frequency: Hz }

structure:
  kind: matrices
  mass: [[mass]]
  stiffness: [["mass * (2 * pi * frequency)^2"]]
  damping: { modalRatio: zeta }

contacts:
  - { law: jenkins, tangent: { "1": 1 }, kt: kt, mu: 1, preload: slip }

excitation: { "1": 1 }
outputs:
  drive-point: { "1": 1 }
