# ruff: noqa: F811, F821
# %% 03.distances right loops
def distance_matrix(sites):
    return [[np.hypot(a[0] - b[0], a[1] - b[1]) for b in sites] for a in sites]


# %% 03.distances mistake no-root
def distance_matrix(sites):
    return ((sites[:, None] - sites) ** 2).sum(axis=2)


# %% 03.distances mistake city-blocks
def distance_matrix(sites):
    return np.sqrt((sites[:, None] - sites) ** 2).sum(axis=2)


# %% 03.half-squares right variance-of-two
def half_squares(values):
    return [[np.var([a, b], ddof=1) for b in values] for a in values]


# %% 03.half-squares mistake no-half
def half_squares(values):
    return np.subtract.outer(values, values) ** 2


# %% 03.half-squares mistake half-inside-the-square
def half_squares(values):
    return (np.subtract.outer(values, values) / 2) ** 2


# %% 03.pairs right loops
def each_pair(matrix):
    return [matrix[i][j] for i in range(len(matrix)) for j in range(i + 1, len(matrix))]


# %% 03.pairs mistake pairs-twice
def each_pair(matrix):
    return matrix[~np.eye(len(matrix), dtype=bool)]


# %% 03.pairs mistake site-with-itself
def each_pair(matrix):
    return matrix[np.triu_indices(len(matrix))]


# %% 03.pairs mistake lower-triangle
def each_pair(matrix):
    return np.array([matrix[i, j] for i in range(len(matrix)) for j in range(i)])


# %% 03.classes right by-edges
def class_number(h, lag):
    return np.digitize(h, lag * np.arange(100), right=True)


# %% 03.classes mistake edge-goes-up
def class_number(h, lag):
    return h // lag + 1


# %% 03.classes mistake rounded-down
def class_number(h, lag):
    return (h / lag).astype(int)


# %% 03.table right full-matrices
def variogram_table(sites, values, lag, classes):
    h, halves = distance_matrix(sites), half_squares(values)
    masks = [(k * lag < h) & (h <= (k + 1) * lag) for k in range(classes)]
    means = [[matrix[mask].mean() if mask.any() else np.nan for mask in masks] for matrix in (h, halves)]
    return [mask.sum() // 2 for mask in masks], *means


# %% 03.table wrong calls-the-engine
def variogram_table(sites, values, lag, classes):
    v = ge.experimental_variogram(sites, values, lag, lag * classes)
    return v.pairs, v.distance, v.gamma


# %% 03.table mistake no-half
def variogram_table(sites, values, lag, classes):
    h, g = each_pair(distance_matrix(sites)), each_pair(np.subtract.outer(values, values) ** 2)
    masks = [class_number(h, lag) == k for k in range(1, classes + 1)]
    distance, gamma = ([x[m].mean() if m.any() else np.nan for m in masks] for x in (h, g))
    return [m.sum() for m in masks], distance, gamma


# %% 03.table mistake halved-twice
def variogram_table(sites, values, lag, classes):
    h, g = each_pair(distance_matrix(sites)), each_pair(half_squares(values)) / 2
    masks = [class_number(h, lag) == k for k in range(1, classes + 1)]
    distance, gamma = ([x[m].mean() if m.any() else np.nan for m in masks] for x in (h, g))
    return [m.sum() for m in masks], distance, gamma


# %% 03.table mistake pairs-twice
def variogram_table(sites, values, lag, classes):
    h, g = distance_matrix(sites), half_squares(values)
    masks = [class_number(h, lag) == k for k in range(1, classes + 1)]
    distance, gamma = ([x[m].mean() if m.any() else np.nan for m in masks] for x in (h, g))
    return [m.sum() for m in masks], distance, gamma


# %% 03.table mistake site-with-itself
def variogram_table(sites, values, lag, classes):
    h, g = (
        distance_matrix(sites)[np.triu_indices(len(sites))],
        half_squares(values)[np.triu_indices(len(sites))],
    )
    masks = [class_number(h, lag).clip(1) == k for k in range(1, classes + 1)]
    distance, gamma = ([x[m].mean() if m.any() else np.nan for m in masks] for x in (h, g))
    return [m.sum() for m in masks], distance, gamma


# %% 03.table mistake zero-for-empty
def variogram_table(sites, values, lag, classes):
    h, g = each_pair(distance_matrix(sites)), each_pair(half_squares(values))
    masks = [class_number(h, lag) == k for k in range(1, classes + 1)]
    distance, gamma = ([x[m].mean() if m.any() else 0 for m in masks] for x in (h, g))
    return [m.sum() for m in masks], distance, gamma


# %% 03.table mistake middle-of-the-class
def variogram_table(sites, values, lag, classes):
    h, g = each_pair(distance_matrix(sites)), each_pair(half_squares(values))
    masks = [class_number(h, lag) == k for k in range(1, classes + 1)]
    _, gamma = ([x[m].mean() if m.any() else np.nan for m in masks] for x in (h, g))
    return [m.sum() for m in masks], lag * (np.arange(classes) + 0.5), gamma


# %% 03.what-changes right another-order
what_changes = dict.fromkeys(["turned", "negated", "raised"], "Same") | {
    "one typo": "other",
    "doubled": "times 4",
}

# %% 03.what-changes mistake gamma-in-the-unit-of-z
what_changes = {
    "raised": "same",
    "doubled": "times 2",
    "negated": "same",
    "turned": "same",
    "one typo": "other",
}


# %% 03.robust right plain-python
def cressie_hawkins(differences):
    n = len(differences)
    return sum(abs(d) ** 0.5 for d in differences) ** 4 / (0.914 * n**4 + 0.988 * n**3)


# %% 03.robust mistake no-half
def cressie_hawkins(differences):
    return np.mean(abs(differences) ** 0.5) ** 4 / (0.457 + 0.494 / len(differences))


# %% 03.robust mistake no-correction
def cressie_hawkins(differences):
    return np.mean(abs(differences) ** 0.5) ** 4 / 2


# %% 03.robust mistake power-inside-the-mean
def cressie_hawkins(differences):
    return np.mean(np.sqrt(abs(differences)) ** 4) / 2 / (0.457 + 0.494 / len(differences))


# %% 03.typical-change right from-the-differences
near = each_pair(distance_matrix(data.sites)) <= 15
typical_change = np.mean(each_pair(np.subtract.outer(data.values, data.values))[near] ** 2) ** 0.5

# %% 03.typical-change mistake root-of-gamma
typical_change = variogram_table(data.sites, data.values, 15, 3)[2][0] ** 0.5

# %% 03.typical-change mistake gamma-itself
typical_change = variogram_table(data.sites, data.values, 15, 3)[2][0]


# %% 03.pairs mistake zeros-dropped
def each_pair(matrix):
    upper = np.triu(matrix, 1)
    return upper[upper > 0]


# %% 03.pairs mistake all-but-the-zeros
def each_pair(matrix):
    return matrix[np.nonzero(matrix)]


# %% 03.table mistake classes-from-zero
def variogram_table(sites, values, lag, classes):
    h, halves = each_pair(distance_matrix(sites)), each_pair(half_squares(values))
    masks = [class_number(h, lag) == k for k in range(classes)]
    rows = [(m.sum(), h[m].mean(), halves[m].mean()) if m.any() else (0, np.nan, np.nan) for m in masks]
    return np.transpose(rows)


# %% 03.robust mistake times-the-correction
def cressie_hawkins(differences):
    return np.mean(np.sqrt(abs(differences))) ** 4 / 2 * (0.457 + 0.494 / len(differences))
