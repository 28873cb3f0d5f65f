# ruff: noqa: F811, F821
# %% 04.project right metres-per-degree
def project(lon, lat):
    degree = 2 * np.pi * 6371e3 / 360
    shrink = np.cos(np.mean(lat) * np.pi / 180)
    return [
        ((a - np.mean(lon)) * degree * shrink, (b - np.mean(lat)) * degree)
        for a, b in zip(lon, lat, strict=True)
    ]


# %% 04.project mistake no-cosine
def project(lon, lat):
    return 6371000 * np.radians([(lon - lon.mean()), lat - lat.mean()]).T


# %% 04.project mistake cosine-of-degrees
def project(lon, lat):
    return 6371000 * np.radians([(lon - lon.mean()) * np.cos(lat.mean()), lat - lat.mean()]).T


# %% 04.project mistake cosine-of-each-site
def project(lon, lat):
    return 6371000 * np.radians([(lon - lon.mean()) * np.cos(np.radians(lat)), lat - lat.mean()]).T


# %% 04.project mistake offsets-in-degrees
def project(lon, lat):
    return 6371000 * np.array([(lon - lon.mean()) * np.cos(np.radians(lat.mean())), lat - lat.mean()]).T


# %% 04.project wrong calls-the-engine
def project(lon, lat):
    return ge.data.LocalProjection(lon.mean(), lat.mean()).to_metres(np.column_stack([lon, lat]))


# %% 04.cutoff right loops
def longest_useful_lag(sites):
    return 0.5 * max(np.linalg.norm(a - b) for a in sites for b in sites)


# %% 04.cutoff mistake whole-diameter
def longest_useful_lag(sites):
    return pdist(sites).max()


# %% 04.cutoff mistake bounding-box
def longest_useful_lag(sites):
    return np.linalg.norm(sites.max(axis=0) - sites.min(axis=0)) / 2


# %% 04.loop right a-mask
def one_class(sites, heights, low, high):
    gaps = pdist(heights[:, None])[(low < pdist(sites)) & (pdist(sites) <= high)]
    return [gaps.size, gaps @ gaps / 2 / gaps.size if gaps.size else float("nan")]


# %% 04.loop mistake no-half
def one_class(sites, heights, low, high):
    squares = []
    for i in range(len(sites)):
        for j in range(i + 1, len(sites)):
            h = np.linalg.norm(sites[i] - sites[j])
            if low < h <= high:
                squares.append((heights[i] - heights[j]) ** 2)
    return len(squares), np.mean(squares) if squares else np.nan


# %% 04.loop mistake pairs-twice
def one_class(sites, heights, low, high):
    squares = []
    for i in range(len(sites)):
        for j in range(len(sites)):
            h = np.linalg.norm(sites[i] - sites[j])
            if low < h <= high:
                squares.append((heights[i] - heights[j]) ** 2)
    return len(squares), np.mean(squares) / 2 if squares else np.nan


# %% 04.loop mistake edges-swapped
def one_class(sites, heights, low, high):
    squares = []
    for i in range(len(sites)):
        for j in range(i + 1, len(sites)):
            h = np.linalg.norm(sites[i] - sites[j])
            if low <= h < high:
                squares.append((heights[i] - heights[j]) ** 2)
    return len(squares), np.mean(squares) / 2 if squares else np.nan


# %% 04.loop mistake site-with-itself
def one_class(sites, heights, low, high):
    squares = []
    for i in range(len(sites)):
        for j in range(i, len(sites)):
            h = np.linalg.norm(sites[i] - sites[j])
            if low < h <= high or h == low == 0:
                squares.append((heights[i] - heights[j]) ** 2)
    return len(squares), np.mean(squares) / 2 if squares else np.nan


# %% 04.one-pass right a-loop-over-pairs
def one_pass(sites, heights, lag, classes):
    groups = [[] for _ in range(classes)]
    for h, gap in zip(pdist(sites), pdist(heights[:, None]), strict=True):
        if h <= lag * classes:
            groups[int(-(-h // lag)) - 1].append(gap**2 / 2)
    return [len(group) for group in groups], [np.mean(group) if group else np.nan for group in groups]


# %% 04.one-pass mistake no-half
def one_pass(sites, heights, lag, classes):
    i, j = np.triu_indices(len(sites), 1)
    h, g = np.linalg.norm(sites[i] - sites[j], axis=1), (heights[i] - heights[j]) ** 2
    masks = [np.ceil(h / lag) == k for k in range(1, classes + 1)]
    return [m.sum() for m in masks], [g[m].mean() if m.any() else np.nan for m in masks]


# %% 04.one-pass mistake pairs-twice
def one_pass(sites, heights, lag, classes):
    i, j = np.indices((len(sites), len(sites))).reshape(2, -1)
    h, g = np.linalg.norm(sites[i] - sites[j], axis=1), (heights[i] - heights[j]) ** 2 / 2
    masks = [np.ceil(h / lag) == k for k in range(1, classes + 1)]
    return [m.sum() for m in masks], [g[m].mean() if m.any() else np.nan for m in masks]


# %% 04.one-pass mistake site-with-itself
def one_pass(sites, heights, lag, classes):
    i, j = np.triu_indices(len(sites))
    h, g = np.linalg.norm(sites[i] - sites[j], axis=1), (heights[i] - heights[j]) ** 2 / 2
    masks = [np.ceil(h / lag).clip(1) == k for k in range(1, classes + 1)]
    return [m.sum() for m in masks], [g[m].mean() if m.any() else np.nan for m in masks]


# %% 04.one-pass mistake edge-goes-up
def one_pass(sites, heights, lag, classes):
    i, j = np.triu_indices(len(sites), 1)
    h, g = np.linalg.norm(sites[i] - sites[j], axis=1), (heights[i] - heights[j]) ** 2 / 2
    masks = [h // lag + 1 == k for k in range(1, classes + 1)]
    return [m.sum() for m in masks], [g[m].mean() if m.any() else np.nan for m in masks]


# %% 04.one-pass mistake zero-for-empty
def one_pass(sites, heights, lag, classes):
    i, j = np.triu_indices(len(sites), 1)
    h, g = np.linalg.norm(sites[i] - sites[j], axis=1), (heights[i] - heights[j]) ** 2 / 2
    masks = [np.ceil(h / lag) == k for k in range(1, classes + 1)]
    return [m.sum() for m in masks], [g[m].mean() if m.any() else 0 for m in masks]


# %% 04.faults right another-order
faults = {"D": "pairs twice", "C": "Degrees", "B": "site with itself", "A": "no half"}

# %% 04.faults mistake double-count-doubles-gamma
faults = {"A": "pairs twice", "B": "site with itself", "C": "degrees", "D": "no half"}

# %% 04.own-variogram right class-by-class
h, gaps = pdist(project(data.lon, data.lat)), pdist(data.height[:, None])
own_gamma = [np.mean(gaps[(low < h) & (h <= low + 400)] ** 2) / 2 for low in range(0, 3200, 400)]

# %% 04.own-variogram mistake distances-in-degrees
own_gamma = one_pass(np.column_stack([data.lon, data.lat]), data.height, 400, 8)[1]

# %% 04.own-variogram mistake no-cosine
own_gamma = one_pass(6371000 * np.radians(np.column_stack([data.lon, data.lat])), data.height, 400, 8)[1]


# %% 04.direction right bearings
def along(sites, heights, azimuth, tolerance, lag, classes):
    i, j = np.triu_indices(len(sites), 1)
    dx, dy = (sites[i] - sites[j]).T
    h, bearing = np.hypot(dx, dy), np.degrees(np.arctan2(dx, dy))
    kept = abs((bearing - azimuth + 90) % 180 - 90) <= tolerance
    groups = [(heights[i] - heights[j])[kept & (k * lag < h) & (h <= (k + 1) * lag)] for k in range(classes)]
    return [np.mean(group**2) / 2 if len(group) else np.nan for group in groups]


# %% 04.direction mistake angle-from-east
def along(sites, heights, azimuth, tolerance, lag, classes):
    i, j = np.triu_indices(len(sites), 1)
    dx, dy = (sites[i] - sites[j]).T
    h, bearing = np.hypot(dx, dy), np.degrees(np.arctan2(dy, dx))
    kept = abs((bearing - azimuth + 90) % 180 - 90) <= tolerance
    groups = [(heights[i] - heights[j])[kept & (k * lag < h) & (h <= (k + 1) * lag)] for k in range(classes)]
    return [np.mean(group**2) / 2 if len(group) else np.nan for group in groups]


# %% 04.direction mistake no-half
def along(sites, heights, azimuth, tolerance, lag, classes):
    i, j = np.triu_indices(len(sites), 1)
    dx, dy = (sites[i] - sites[j]).T
    h, bearing = np.hypot(dx, dy), np.degrees(np.arctan2(dx, dy))
    kept = abs((bearing - azimuth + 90) % 180 - 90) <= tolerance
    groups = [(heights[i] - heights[j])[kept & (k * lag < h) & (h <= (k + 1) * lag)] for k in range(classes)]
    return [np.mean(group**2) if len(group) else np.nan for group in groups]


# %% 04.direction wrong one-way-only
def along(sites, heights, azimuth, tolerance, lag, classes):
    i, j = np.triu_indices(len(sites), 1)
    dx, dy = (sites[i] - sites[j]).T
    h, bearing = np.hypot(dx, dy), np.degrees(np.arctan2(dx, dy))
    kept = abs((bearing - azimuth + 180) % 360 - 180) <= tolerance
    groups = [(heights[i] - heights[j])[kept & (k * lag < h) & (h <= (k + 1) * lag)] for k in range(classes)]
    return [np.mean(group**2) / 2 if len(group) else np.nan for group in groups]


# %% 04.project right length-of-a-degree
def project(lon, lat):
    return 111_200 * np.c_[np.cos(np.radians(lat.mean())) * (lon - lon.mean()), lat - lat.mean()]


# %% 04.project mistake kilometres
def project(lon, lat):
    return 6371 * np.radians(np.c_[np.cos(np.radians(lat.mean())) * (lon - lon.mean()), lat - lat.mean()])


# %% 04.direction mistake no-wrap
def along(sites, heights, azimuth, tolerance, lag, classes):
    i, j = np.triu_indices(len(sites), 1)
    east, north = (sites[i] - sites[j]).T
    inside = abs(np.degrees(np.arctan2(east, north)) % 180 - azimuth) <= tolerance
    numbers, halves = np.ceil(np.hypot(east, north) / lag), (heights[i] - heights[j]) ** 2 / 2
    masks = [inside & (numbers == k) for k in range(1, classes + 1)]
    return [halves[mask].mean() if mask.any() else np.nan for mask in masks]
