# The same beam with Segalman's Iwan joint: a continuum of friction elements, described by four values.
version: 1

parameters:
  mass: 2
  frequency: 80 # in gross slip
  zeta: 0.001
  k3: 1.0e+9
  kt: 10000
  slip: 4
  chi: -0.3
  beta: 0.1
units: { mass: kg, frequency: Hz }

structure:
  kind: matrices
  mass: [[mass]]
  stiffness: [["mass * (2 * pi * frequency)^2"]]
  damping: { modalRatio: zeta }

contacts:
  - { law: iwan, tangent: { "1": 1 }, kt: kt, mu: 1, preload: slip, chi: chi, beta: beta }
  - { law: cubic, tangent: { "1": 1 }, k3: k3 }

excitation: { "1": 1 }
outputs:
  drive-point: { "1": 1 }
