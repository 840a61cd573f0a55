"""Every limit of the product. docs/limits.md explains them."""

FILE_BYTES = 20_000_000
MODEL_CHARACTERS = 2_000_000
# Brackets inside brackets, and the depth of a rate with its definitions written out.
NESTING = 60
RATE_DEPTH = 200
# Terms of one rate with its brackets multiplied out.
EXPANDED_TERMS = 50_000
EXPONENT = 1000
NUMBER_DIGITS = 5000
RATE_OPERATIONS = 1_000_000
COMPARTMENTS = 1000
ITERATIONS = 500
OUTPUT_ROWS = 2_000_000
# Runs pinned for comparison, and numbers in one of its lists (times, intervals, stage lengths).
PINNED_RUNS = 50
COMPARED_NUMBERS = 200
# Compartments in one comparison or figure.
COMPARED_COMPARTMENTS = 12
# Pixels in an exported PNG.
FIGURE_PIXELS = 100_000_000
# Lines that a report gives to one formula; the rest is cut, with a note.
REPORT_FORMULA_LINES = 24
# A table of observations: its cells, and an XLSX workbook once unpacked.
TABLE_CELLS = 2_000_000
WORKBOOK_BYTES = 200_000_000
# An SBML file: how deep its XML nests, and how often its events fire.
XML_NESTING = 1000
EVENT_FIRINGS = 500
# Equations pasted from LaTeX or Maple.
PASTED_CHARACTERS = 100_000
# A fit: its free parameters and start values, and its observed points.
FREE_PARAMETERS = 50
FITTED_POINTS = 20_000
# Pieces on which a fractional model's curves are resolved, rejected ones included.
FRACTIONAL_PANELS = 100_000

# Stages, or resolution panels, in one solution.
STAGES = 200_000
# Times in one solution at which a condition changes.
SWITCHES = 20_000
# Steps of RK4, and of the reference integrator.
RK4_STEPS = 200_000_000
REFERENCE_STEPS = 1_000_000
# Numbers in one result: iterates × compartments × times.
OUTPUT_NUMBERS = 50_000_000
# Instructions that a series method may need for all of its terms.
SERIES_OPERATIONS = 1_000_000
# Seconds that one numeric solution may take.
SOLVING_SECONDS = 120
# Doubles cannot hold a solution to a tighter tolerance.
SMALLEST_TOLERANCE = 1e-14
# One exact formula: its terms, the bytes of its coefficients, and its monomials if it has symbols.
FORMULA_TERMS = 50_000
FORMULA_BYTES = 40_000_000
FORMULA_MONOMIALS = 50_000
# All the formulas of one request together, and the processor time that it may take.
FORMULAS_BYTES = 200_000_000
FORMULA_SECONDS = 30
# Distinct constants such as sqrt(2) or exp(-m) that one formula keeps exact.
IRRATIONAL_CONSTANTS = 64
# A stage's start values stay exact up to this many digits; past it they are rounded.
RESTART_DIGITS = 40
# L + M of a Padé approximant.
PADE_ORDER = 100
# Terms in an iterate past which a report derives no later one.
REPORT_TERMS = 1000
# Analysis: the size of a model, the seconds for all its formulas together, and the terms of any
# polynomial on the way to one. Past the last two, results are given as numbers only.
ANALYSED_COMPARTMENTS = 400
ANALYSIS_FORMULA_SECONDS = 6
ANALYSIS_FORMULA_TERMS = 4000
# Latin-hypercube samples, and curves in one family.
SAMPLES = 100_000
FAMILY_CURVES = 12
# A printed series to check: its text, and its terms once multiplied out.
PRINTED_CHARACTERS = 2_000_000
PRINTED_TERMS = 100_000
# Stages of a fractional model, given or chosen by a tolerance.
FRACTIONAL_STAGES = 20_000
# Formulas in one text to check.
PRINTED_FORMULAS = 5000
# A bifurcation diagram searches for equilibria at some hundred parameter values.
BIFURCATION_COMPARTMENTS = 60
# The observations that the window takes into a session, which must stay under FILE_BYTES.
SESSION_POINTS = 400_000
