# A turbine stage after "blade A" of Gastaldi and Gola (2024), vibrating in phase in its first mode.
# From the paper: 44 blades, 6000 rpm, a neck 8 mm thick and 20 mm long, a platform of 10 mm, an airfoil of 120 mm,
# mu = 0.3, 0.2 % damping, the force at mid-airfoil and 900 N on the damper. All else is ASSUMED.
version: 1

parameters:
  damperMass: 0.0111 # 900 N at 6000 rpm
  flatAngle: 30 # of each platform's normal, from the radial direction
  roundAngle: 45
  mu: 0.3
  kt: 1.5e7
  kn: 7.5e7
  zeta: 0.002

structure:
  kind: bladed-disk
  sectors: 44
  disk: { innerRadius: 0.06, outerRadius: 0.18, thickness: 0.06 }
  blade:
    length: 0.15
    width: 0.06
    thickness: 0.005
    staggerDeg: 90 # so that it bends in the wheel's plane
    neck: { width: 0.06, thickness: 0.008 }
  platform: { at: 25 / 150, height: 0.01, mass: 0.12 }
  damping: { modalRatio: zeta }

dampers:
  - shape: asymmetric
    angleDeg: { left: flatAngle, right: roundAngle }
    radius: 0.004
    flatWidth: 0.0076
    length: 0.05
    points: 3
    mass: damperMass
    load: { rpm: 6000 }
    kn: kn
    kt: kt
    mu: mu

engineOrder: 0
excitation: { span@0.6: 1 }
outputs:
  tip: { tip: 1 }
