description: "Henley, Margrave and Zhang: four attributes at each PP-PS depth shift"
source: >-
  David C. Henley, Gary F. Margrave and Hongbo Zhang, Preparing input data for joint PP/PS inversion: a chapter of a CREWES
  report, whose date our copy does not give. For the method and its weights it cites
  Larsen, J. A., 1999, AVO inversion by simultaneous P-P and P-S inversion: MSc thesis, University of Calgary.
summary:
  - The paper documents a ProMAX module that gives four attributes at each of several depth shifts between PP and PS.
  - We run its example on a generated line and at a well, and the scan finds a planted shift to within its step.
  - It has no figures, tables or results to compare with, so the figures, the claims and their thresholds are ours.
notes:
  - >-
    The paper's example is run on the generated line: 100 gathers of three stacks a mode, and 10 shifts, which we space
    4 m apart. The line stays the same whatever well is named.
  - >-
    PS events are planted 6.7 m too shallow, between the shifts that are tried. At the well, the scan is the module's
    default: ±20 m at the depth step. The module leaves the choice of shift to the interpreter; the misfit that makes it
    here is ours.
settings:
  backends: [stack_joint]
  pp.axis: offset
  registration.shift_depth: 6.7  # ours: on neither scan's grid
cases:
  well:
    # Appendix: the defaults of noffPP, noffPS, shift_opt and maxshift.
    settings: {pp.stacks: 3, ps.stacks: 3, backends.stack_joint.scan_shifts: true}
  line:
    settings:
      line: anderson
      # Appendix, "Output Data": 100 gathers, 3 + 3 stacks and 10 shifts. The offsets and the step are ours.
      line.cdps: 100
      pp.stacks: 3
      ps.stacks: 3
      acquisition.max_offset: 900
      acquisition.offset_count: 6
      backends.stack_joint.shifts: [-16, -12, -8, -4, 0, 4, 8, 12, 16, 20]
  defaults:
    settings: {backends.stack_joint.scan_shifts: true}
key_figure: attributes_by_cdp
figures:
  - name: attributes_by_cdp
    caption: The four attributes along the line, at three of the shifts. ΔJ/J moves with PS, and ΔI/I changes far less.
    piece: {use: depth_scan.sections, case: line}
  - name: attributes_by_shift
    caption: The four attributes of one gather at the well, at every shift.
    piece: {use: depth_scan.by_shift, case: well}
  - name: scores_by_shift
    caption: The misfit of the joint fit (a, b), which needs no log, and the attributes' match with the logs' (c).
    piece: {use: depth_scan.shift_scores, line: line, well: well}
claims:
  - claim: Along the line, the least misfit is on average within half of the 4 m step of the true shift
    ours: true
    measures:
      error in m: {use: depth_scan.shift_error, case: line}
    below: 2
  - claim: At the well, the least misfit is within 2 m of the true shift
    ours: true
    measures:
      "error in m: three stacks": {use: depth_scan.shift_error, case: well}
      our 20 offsets: {use: depth_scan.shift_error, case: defaults}
    below: 2
  - claim: At the well, the attributes match the logs best within 2 m of the true shift
    ours: true
    measures:
      "error in m: three stacks": {use: depth_scan.log_shift_error, case: well}
      our 20 offsets: {use: depth_scan.log_shift_error, case: defaults}
    below: 2
