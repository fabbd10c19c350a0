# The first bending mode of a bolted beam, seen at the point where it is driven.
# The joint is three friction elements that slip one after another. The cubic spring is there because the
# resonance rises again at large amplitudes, which friction cannot do. The values are guesses to start from.
version: 1

parameters:
  mass: 2 # modal, at the drive point
  frequency: 80 # with every element slipping
  zeta: 0.001
  k3: 1.0e+9
  kt1: 3000
  slip1: 0.3
  kt2: 3000
  slip2: 1
  kt3: 3000
  slip3: 3
units: { mass: kg, frequency: Hz }

structure:
  kind: matrices
  mass: [[mass]]
  stiffness: [["mass * (2 * pi * frequency)^2"]]
  damping: { modalRatio: zeta }

# The bolts' preload was not measured, so only the slip force μ·N can be found. It stands in the preload's place.
contacts:
  - { law: jenkins, tangent: { "1": 1 }, kt: kt1, mu: 1, preload: slip1 }
  - { law: jenkins, tangent: { "1": 1 }, kt: kt2, mu: 1, preload: slip2 }
  - { law: jenkins, tangent: { "1": 1 }, kt: kt3, mu: 1, preload: slip3 }
  - { law: cubic, tangent: { "1": 1 }, k3: k3 }

excitation: { "1": 1 }
outputs:
  drive-point: { "1": 1 }
