"""The overlay's colours. Those of the roles are Okabe and Ito's, which colour-blind viewers can tell apart."""

Colour = tuple[int, int, int]

WHITE = (255, 255, 255)
INK = (33, 43, 58)
MUTED = (92, 104, 120)
PANEL = (244, 246, 249)
CELL = (237, 244, 251)
RATE = (213, 227, 242)
CELL_EDGE = (186, 207, 230)

BUILDING = (226, 217, 205)
ROAD = (210, 214, 220)
CAR = (112, 122, 136)
LINK = (164, 192, 220)
ROUTE = (255, 226, 122)
COURIER = (0, 114, 178)
SEARCHING = (213, 94, 0)
CANDIDATE = (0, 140, 100)
TRANSFER = (200, 40, 130)
STORED = (108, 74, 182)
RANGE = TRANSFER

ALL = (
    INK,
    MUTED,
    PANEL,
    CELL,
    CELL_EDGE,
    RATE,
    BUILDING,
    ROAD,
    CAR,
    LINK,
    ROUTE,
    COURIER,
    SEARCHING,
    CANDIDATE,
    TRANSFER,
    STORED,
)
