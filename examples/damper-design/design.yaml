# Which damper should the stage in model.yaml get?
#   octorig design design.yaml --report design.html
version: 1
model: model.yaml

stress: # Pa; the largest of these counts
  airfoil: { platform.stress: 1 }
  neck: { root.stress: 1 }
allowableStress: 80e6 # the paper's estimate
force: 4 # N in service, ASSUMED

vary:
  damperMass: { from: 0.002, to: 0.012, count: 21 }
  flatAngle: [30, 35, 40, 45]
  roundAngle: [45, 50, 55]

# To take mu and kt from a test, with bands: octorig calibrate STUDY --json > calibration.json
# calibration: { file: calibration.json, parameters: [mu, kt] }
