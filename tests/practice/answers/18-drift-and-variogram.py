# ruff: noqa: F811, F821
# %% 18.residuals right column-by-column
def residual_matrix(F):
    return np.transpose([unit - F @ np.linalg.lstsq(F, unit)[0] for unit in np.eye(len(F))])


# %% 18.residuals mistake fitted-values
def residual_matrix(F):
    return F @ np.linalg.inv(F.T @ F) @ F.T


# %% 18.residuals mistake ones-for-identity
def residual_matrix(F):
    return 1 - F @ np.linalg.pinv(F)


# %% 18.cloud right pair-by-pair
def expected_cloud(P, gamma):
    return [[-(a - b) @ gamma @ (a - b) / 2 for b in P] for a in P]


# %% 18.cloud mistake no-half
def expected_cloud(P, gamma):
    return [[-(a - b) @ gamma @ (a - b) for b in P] for a in P]


# %% 18.cloud mistake sign-of-gamma
def expected_cloud(P, gamma):
    S = P @ gamma @ P.T
    return (S.diagonal()[:, None] + S.diagonal()) / 2 - S


# %% 18.cloud mistake covariances
def expected_cloud(P, gamma):
    return -P @ gamma @ P.T


# %% 18.cloud mistake as-if-stationary
def expected_cloud(P, gamma):
    S = -P @ gamma @ P.T
    return S.diagonal() - S


# %% 18.cloud mistake transpose-misplaced
def expected_cloud(P, gamma):
    S = -P.T @ gamma @ P
    return (S.diagonal()[:, None] + S.diagonal()) / 2 - S


# %% 18.gradient right regression-on-differences
def gradient_weights(sites, model):
    D = np.diff(np.eye(len(sites)), axis=0)
    weighted = np.linalg.solve(-D @ model(cdist(sites, sites)) @ D.T, D @ sites).T
    return np.linalg.solve(weighted @ D @ sites, weighted @ D)


# %% 18.gradient mistake least-squares
def gradient_weights(sites, model):
    return np.linalg.pinv(sites - sites.mean(axis=0))


# %% 18.gradient mistake constant-kept
def gradient_weights(sites, model):
    n = len(sites)
    F = np.c_[np.ones(n), sites]
    return np.linalg.inv(np.block([[model(cdist(sites, sites)), F], [F.T, np.zeros((3, 3))]]))[n : n + 2, :n]


# %% 18.covariance right with-a-false-sill
def gradient_covariance(weights, gamma):
    return [[a @ (gamma.max() - gamma) @ b for b in weights] for a in weights]


# %% 18.covariance mistake sign-of-gamma
def gradient_covariance(weights, gamma):
    return weights @ gamma @ weights.T


# %% 18.covariance mistake variances-only
def gradient_covariance(weights, gamma):
    return [-a @ gamma @ a for a in weights]


# %% 18.contrasts right residuals-of-anything
def contrasts(F):
    n, p = F.shape
    return residual_matrix(F) @ np.random.default_rng(0).normal(size=(n, n - p))


# %% 18.contrasts still-right
# return 2 * scipy.linalg.null_space(F.T)
#   because a multiple of a contrast is a contrast


# %% 18.contrasts mistake only-the-constant
def contrasts(F):
    return np.diff(np.eye(len(F)))[:, F.shape[1] - 1 :]


# %% 18.contrasts wrong one-contrast-repeated
def contrasts(F):
    return np.tile(residual_matrix(F)[:, :1], len(F) - F.shape[1])


# %% 18.likelihood right by-cholesky
def log_likelihood(values, N, gamma):
    lower = np.linalg.cholesky(gradient_covariance(N.T, gamma))
    return -np.log(lower.diagonal()).sum() - np.sum(np.linalg.solve(lower, values @ N) ** 2) / 2


# %% 18.likelihood mistake no-determinant
def log_likelihood(values, N, gamma):
    return values @ N @ np.linalg.inv(N.T @ gamma @ N) @ N.T @ values / 2


# %% 18.likelihood mistake deviance
def log_likelihood(values, N, gamma):
    W = -N.T @ gamma @ N
    return np.log(np.linalg.det(W)) + values @ N @ np.linalg.inv(W) @ N.T @ values


# %% 18.likelihood mistake constant-kept
def log_likelihood(values, N, gamma):
    W = -N.T @ gamma @ N
    return -(np.log(np.linalg.det(2 * np.pi * W)) + values @ N @ np.linalg.inv(W) @ N.T @ values) / 2


# %% 18.fit right profile-likelihood
basis = np.linalg.svd(plane)[0][:, 3:]
matrices = [-basis.T @ distances**power @ basis for power in data.exponents]
factors = [data.heads @ basis @ np.linalg.inv(W) @ basis.T @ data.heads / 57 for W in matrices]
chosen = np.argmin(57 * np.log(factors) + np.linalg.slogdet(matrices)[1])
reml_fit = [data.exponents[chosen], factors[chosen]]

# %% 18.fit mistake divided-by-n
basis = contrasts(plane)
matrices = [-basis.T @ distances**power @ basis for power in data.exponents]
factors = [data.heads @ basis @ np.linalg.inv(W) @ basis.T @ data.heads / 60 for W in matrices]
chosen = np.argmax(
    [
        log_likelihood(data.heads, basis, f * distances**power)
        for f, power in zip(factors, data.exponents, strict=True)
    ]
)
reml_fit = (data.exponents[chosen], factors[chosen])

# %% 18.fit mistake slope-first
basis = contrasts(plane)
matrices = [-basis.T @ distances**power @ basis for power in data.exponents]
factors = [data.heads @ basis @ np.linalg.inv(W) @ basis.T @ data.heads / 57 for W in matrices]
chosen = np.argmin(57 * np.log(factors) + np.linalg.slogdet(matrices)[1])
reml_fit = (factors[chosen], data.exponents[chosen])


# %% 18.fit mistake wrong-exponent
basis = contrasts(plane)
matrices = [-basis.T @ distances**power @ basis for power in data.exponents]
factors = [data.heads @ basis @ np.linalg.inv(W) @ basis.T @ data.heads / 57 for W in matrices]
chosen = np.argmax(57 * np.log(factors) + np.linalg.slogdet(matrices)[1])
reml_fit = (data.exponents[chosen], factors[chosen])


# %% 18.likelihood mistake sign-of-gamma
def log_likelihood(values, N, gamma):
    W = N.T @ gamma @ N
    return -(np.linalg.slogdet(W)[1] + values @ N @ np.linalg.inv(W) @ N.T @ values) / 2
