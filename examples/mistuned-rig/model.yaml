# The mistuned virtual rig as its user would model it. kt, mu and zeta are guesses, several times off, and the
# blades' deviations are not known at all. study.yaml finds them.
version: 1

parameters:
  kt: 1.0e+6
  mu: 0.5
  zeta: 0.001
  deadWeightKg: 5 # each sweep sets its own

# One sector: 1 is the disk, 2 its blade.
structure:
  kind: cyclic
  sectors: 24
  mass: [[0.5, 0], [0, 0.25]]
  stiffness: [[4101311, -7.6e+5], [-7.6e+5, 7.6e+5]]
  coupling:
    stiffness: [[-1.6e+6, 0], [0, 0]]
  mistuning:
    deviations: [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0]
    bladeStiffness: [[7.6e+5, -7.6e+5], [-7.6e+5, 7.6e+5]]
  damping:
    rayleigh: { ratio: zeta, atHz: [132.4, 145.8] }

# A damper between each blade and the next, pressed against platforms at 45°.
contacts:
  - law: jenkins
    tangent: { next.2: 1, "2": -1 }
    kt: kt
    mu: mu
    preload: deadWeightKg * 9.81 / sqrt(2)

engineOrder: 2 # each sweep sets its own
excitation: { "2": 1 }
outputs:
  blade: { "2": 1 } # blade-1 to blade-24
