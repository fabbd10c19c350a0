# A steam turbine wheel of 56 shrouded blades with friction elements, after Kellner, Zeman, Šásek and Kubín,
# "Identification of damping parameters of bladed disks". The paper gives the number of blades, their section and
# the speed. Every other value is ASSUMED; those marked "tuned" were chosen to match its computed frequencies
# (kellner-computed.csv). This is an effective wheel, not the true shape.
version: 1

parameters:
  rpm: 3000 # published
  modulus: 200e9 # assumed, Pa
  approach: 1.0e-6 # assumed: how far a face closes under 1 MPa, m
  kt: 1.0e8 # assumed, N/m per face
  mu: 0.2 # assumed

structure:
  kind: rotating-disk
  sectors: 56 # published
  rpm: rpm
  material: { youngsModulus: modulus }
  disk: { innerRadius: 0.127, outerRadius: 0.245, thickness: 0.038 } # assumed, tuned
  blade:
    width: 0.016 # published
    thickness: 0.008 # published
    length: 0.0895 # assumed, tuned
    staggerDeg: 18 # assumed, from how speed raises the first two frequencies of the paper's Table 1
  shroud: { mass: 0.0575, inertia: [1.97e-5, 1.48e-5, 0.59e-5] } # assumed, tuned
  condensation: { diskModes: 2, bladeModes: 8 }
  damping: { modalRatio: 0.001 } # assumed

dampers:
  - shape: shroud # all assumed
    width: 0.006
    height: 0.008
    length: 0.024
    slopeDeg: { left: 20, right: 0 }
    bearing: [0.8, 0.8]
    kn: { approachAt1MPa: approach }
    # Without the next two lines the faces are the paper's linear springs.
    kt: kt
    mu: mu

engineOrder: -3 # a backward wave of three nodal diameters, as from three fixed magnets
excitation: { tip.axial: 1 }
outputs:
  blade: { tip.axial: 1 }
