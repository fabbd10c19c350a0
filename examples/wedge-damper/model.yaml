# Two lumped blades with a wedge damper between them, after Zucca (2011, section 4).
# From the paper: the 45° faces, the 44 g and mu = 0.5. Its static forces imply a load of 30 N.
# It gives no masses, stiffnesses or dimensions, so those are ASSUMED.
version: 1

parameters:
  damperMass: 0.044
  mu: 0.5
  kt: 2.0e6
  kn: 2.5e6
  zeta: 0.01

structure:
  kind: matrices
  # Per blade: the platform's tangential and radial motion, and the tip's tangential one. Left is 1 to 3.
  mass:
    - [1, 0, 0, 0, 0, 0]
    - [0, 1, 0, 0, 0, 0]
    - [0, 0, 0.5, 0, 0, 0]
    - [0, 0, 0, 1, 0, 0]
    - [0, 0, 0, 0, 1, 0]
    - [0, 0, 0, 0, 0, 0.5]
  stiffness:
    - [1.6e6, 0, -2.0e5, 0, 0, 0]
    - [0, 5.0e7, 0, 0, 0, 0]
    - [-2.0e5, 0, 2.0e5, 0, 0, 0]
    - [0, 0, 0, 1.6e6, 0, -2.0e5]
    - [0, 0, 0, 0, 5.0e7, 0]
    - [0, 0, 0, -2.0e5, 0, 2.0e5]
  damping: { rayleigh: { ratio: zeta, atHz: [90, 200] } }

dampers:
  - shape: wedge
    planar: true
    angleDeg: 45
    width: 0.024
    length: 0.04
    rows: 1 # one contact on each face, as in the paper
    mass: damperMass
    load: { rpm: 500 } # the load follows the mass
    centreRadius: 0.25
    platforms:
      left:
        at: [0, -0.012, 0]
        motions: { tangential: { "1": 1 }, radial: { "2": 1 } }
      right:
        at: [0, 0.012, 0]
        motions: { tangential: { "4": 1 }, radial: { "5": 1 } }
    kn: kn
    kt: kt
    mu: mu

excitation: { "3": 1, "6": -1 } # the blades move against each other
outputs:
  left-tip: { "3": 1 }
  right-tip: { "6": 1 }
