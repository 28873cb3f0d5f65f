# ruff: noqa: F811, F821
# %% 17.mean right loops
def mean_gamma(a, b, model):
    return sum(float(model(np.linalg.norm(p - q))) for p in a for q in b) / len(a) / len(b)


# %% 17.mean mistake gamma-of-the-mean
def mean_gamma(a, b, model):
    return model(cdist(a, b).mean())


# %% 17.mean mistake zeros-left-out
def mean_gamma(a, b, model):
    h = cdist(a, b)
    return model(h[h > 0]).mean()


# %% 17.mean wrong calls-the-engine
def mean_gamma(a, b, model):
    return ge.support.mean_variogram(model, a, b)


# %% 17.extension right through-covariances
def extension_variance(samples, block, model):
    points = np.vstack([samples, block])
    w = np.r_[np.full(len(samples), 1 / len(samples)), np.full(len(block), -1 / len(block))]
    return w @ model.covariance(cdist(points, points)) @ w


# %% 17.extension mistake block-term-lost
def extension_variance(samples, block, model):
    return 2 * mean_gamma(samples, block, model) - mean_gamma(samples, samples, model)


# %% 17.extension mistake sample-term-lost
def extension_variance(samples, block, model):
    return 2 * mean_gamma(samples, block, model) - mean_gamma(block, block, model)


# %% 17.extension mistake no-factor-two
def extension_variance(samples, block, model):
    return (
        mean_gamma(samples, block, model)
        - mean_gamma(block, block, model)
        - mean_gamma(samples, samples, model)
    )


# %% 17.auxiliary right midpoints
def chi_and_f(length, model):
    u = np.arange(0.001, 1, 0.002)
    return [model(length * u).mean(), np.average(model(length * u), weights=1 - u)]


# %% 17.auxiliary mistake half-of-f
def chi_and_f(length, model):
    u = np.arange(0.0005, 1, 0.001)
    return model(length * u).mean(), np.mean((1 - u) * model(length * u))


# %% 17.auxiliary mistake lags-count-equally
def chi_and_f(length, model):
    h = length * np.arange(0.0005, 1, 0.001)
    return model(h).mean(), model(length - h).mean()


# %% 17.auxiliary still-right
# chi = fixed_quad(model, 0, length, n=101)[0] / length
#   because one more node gives the same integral

# %% 17.auxiliary still-right
# f = 2 * fixed_quad(lambda h: (length - h) * model(h), 0, length, n=101)[0] / length ** 2
#   because one more node gives the same integral


# %% 17.designs right by-its-own-sums
def design_variances(n, spacing, model):
    u = np.arange(0.0005, 1, 0.001)
    face, cell = (np.mean(2 * (1 - u) * model(size * u)) for size in (n * spacing, spacing))
    return np.array([face, cell, 2 * model(spacing * abs(u - 0.5)).mean() - cell]) / n


# %% 17.designs mistake sample-at-the-end
def design_variances(n, spacing, model):
    chi, f = chi_and_f(spacing, model)
    return chi_and_f(n * spacing, model)[1] / n, f / n, (2 * chi - f) / n


# %% 17.designs mistake one-sample
def design_variances(n, spacing, model):
    f = chi_and_f(spacing, model)[1]
    return chi_and_f(n * spacing, model)[1], f, 2 * chi_and_f(spacing / 2, model)[0] - f


# %% 17.spreads right slices
def within_and_between(raster, side):
    tiles = [
        tile
        for band in np.vsplit(raster, len(raster) // side)
        for tile in np.hsplit(band, band.shape[1] // side)
    ]
    within = np.mean([tile.var() for tile in tiles])
    return [within, raster.var() - within]


# %% 17.spreads mistake one-fewer
def within_and_between(raster, side):
    tiles = raster.reshape(len(raster) // side, side, -1, side)
    return tiles.var(axis=(1, 3), ddof=1).mean(), tiles.mean(axis=(1, 3)).var(ddof=1)


# %% 17.spreads mistake swapped
def within_and_between(raster, side):
    tiles = raster.reshape(len(raster) // side, side, -1, side)
    return tiles.mean(axis=(1, 3)).var(), tiles.var(axis=(1, 3)).mean()


# %% 17.forecast right block-by-block
in_block, in_bench = (ge.support.auxiliary_f(data.model, side, side) for side in (16, 192))
share = (in_bench - in_block) / (in_bench - 2 * in_block / 3)
forecast = [share, (share * data.assays + (1 - share) * data.assays.mean())[data.assays <= data.limit].mean()]

# %% 17.forecast mistake one-sample
share = 1 - ge.support.auxiliary_f(data.model, 16, 16) / ge.support.auxiliary_f(data.model, 192, 192)
forecast = (share, share * data.assays[data.assays < data.limit].mean() + (1 - share) * data.assays.mean())

# %% 17.forecast mistake towards-zero
in_block, in_bench = (ge.support.auxiliary_f(data.model, side, side) for side in (16, 192))
share = (in_bench - in_block) / (in_bench - 2 * in_block / 3)
forecast = (share, share * data.assays[data.assays < data.limit].mean())


# %% 17.de-wijs right two-means
def wijs_dispersion(alpha, small, large):
    def mean_within(width, height):
        return 3 * alpha * (np.log(width + height) - 1.5)

    return mean_within(*large) - mean_within(*small)


# %% 17.de-wijs mistake no-three
def wijs_dispersion(alpha, small, large):
    return alpha * np.log(sum(large) / sum(small))


# %% 17.de-wijs mistake ratio-of-areas
def wijs_dispersion(alpha, small, large):
    return 3 * alpha * np.log(np.prod(large) / np.prod(small))


# %% 17.de-wijs mistake base-ten
def wijs_dispersion(alpha, small, large):
    return 3 * alpha * np.log10(sum(large) / sum(small))


# %% 17.forecast right about-their-own-mean
in_block, in_bench = (ge.support.auxiliary_f(data.model, side, side) for side in (16, 192))
share = (in_bench - in_block) / (in_bench - in_block + 143 / 144 * in_block / 3)
forecast = (share, share * data.assays[data.assays < data.limit].mean() + (1 - share) * data.assays.mean())

# %% 17.forecast mistake variance-of-the-assays
in_block, in_bench = (ge.support.auxiliary_f(data.model, side, side) for side in (16, 192))
share = (in_bench - in_block) / data.assays.var()
forecast = (share, share * data.assays[data.assays < data.limit].mean() + (1 - share) * data.assays.mean())

# %% 17.forecast mistake wrong-blocks
in_block, in_bench = (ge.support.auxiliary_f(data.model, side, side) for side in (16, 192))
share = (in_bench - in_block) / (in_bench - 2 * in_block / 3)
forecast = (share, share * data.assays[data.assays > data.limit].mean() + (1 - share) * data.assays.mean())
