# The Octopus rig of Politecnico di Torino: 24 blades with cylindrical dampers under dead weights
# (Grossi, 2016). Its drawings are not published, so this is an effective wheel, not the true shape:
# five values are FITTED to the eight hammer-test frequencies by study.yaml, and others are ASSUMED.
# Its response curves are simulations, never measurements of the rig.
version: 1

parameters:
  deadWeightKg: 15 # published: 5 and 15
  kt: 1.17e8 # published, N/m per side
  # Assumed, so that the dampers still stick at 0.1 N, as they do on the rig:
  mu: 0.7
  zeta: 0.005
  # Fitted:
  clampStiffness: 68590 # N·m/rad per sector
  diskThickness: 0.01255
  bladeThickness: 0.004057
  platformAt: 0.3731
  platformMass: 0.7843

structure:
  kind: bladed-disk
  sectors: 24
  disk: { innerRadius: 0.09, outerRadius: 0.26, thickness: diskThickness } # radii assumed
  clamp: { rotationalStiffness: clampStiffness }
  blade: { length: 0.09, width: 0.044, thickness: bladeThickness } # length and width assumed
  platform: { at: platformAt, mass: platformMass }
  damping: { modalRatio: zeta }

dampers:
  - shape: cylinder
    angleDeg: 45 # published
    radius: 0.006 # inferred from the published Hertz pressures
    contactLength: 0.024 # inferred from the published normal stiffnesses
    length: 0.044 # assumed: as long as the blade is wide
    points: 5
    load: { deadWeightKg: deadWeightKg }
    kn: { lineContact: palmgren }
    kt: kt
    mu: mu

engineOrder: 2
excitation: { span@0.5: 1 } # assumed: a magnet under the middle of the blade
outputs:
  blade: { tip: 1 }
