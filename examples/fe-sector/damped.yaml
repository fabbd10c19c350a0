# The blisk with a cylindrical damper under each pair of platforms. The contact values are assumed.
version: 1

parameters:
  deadWeightKg: 15
  kt: 1.0e8
  mu: 0.5
  zeta: 0.002

structure:
  kind: cyclic
  sectors: 24
  units: mm-tonne-s
  mass: { file: export.mas }
  stiffness: { file: export.sti }
  nodes: { file: mesh.inp }
  boundaries: { left: LEFT, right: RIGHT, axis: z }
  platforms:
    platform: { nodes: PLATFORM, centre: [167.5, 0, 0] } # its two edges; mm, like the mesh
  damping: { modalRatio: zeta }

dampers: # SI, like everything outside the structure
  - shape: cylinder
    radius: 0.005
    length: 0.026
    angleDeg: 45
    points: 3
    platform: { motions: platform, radius: 0.1675 }
    centreRadius: 0.1615
    load: { deadWeightKg: deadWeightKg }
    kn: { lineContact: palmgren }
    kt: kt
    mu: mu

engineOrder: 6
excitation: { 2.y: 1 } # node 2 is at mid-span
outputs:
  tip: { 1.y: 1 }
