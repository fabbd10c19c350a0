# The blades of model.yaml, lightly damped and driven in phase, on platforms that turn as they move.
# An edge of the wedge lifts off, the resonance leans towards lower frequencies, and a sweep jumps.
# Its numbers are ASSUMED, as those are.
version: 1

parameters:
  damperMass: 0.044
  mu: 0.5
  kt: 2.0e6
  kn: 2.5e6
  zeta: 0.002
  turn: 100 # rad that a platform turns per m of its tangential motion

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
    rows: 2 # two points on each face, so that an edge can lift off
    mass: damperMass
    load: { rpm: 500 } # the load follows the mass
    centreRadius: 0.25
    platforms:
      left:
        at: [0, -0.012, 0]
        motions: { tangential: { "1": 1 }, radial: { "2": 1 }, aboutAxial: { "1": turn } }
      right:
        at: [0, 0.012, 0]
        motions: { tangential: { "4": 1 }, radial: { "5": 1 }, aboutAxial: { "4": turn } }
    kn: kn
    kt: kt
    mu: mu

excitation: { "3": 1, "6": 1 }
outputs:
  left-tip: { "3": 1 }
  right-tip: { "6": 1 }
