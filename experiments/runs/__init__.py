"""One run's solution and what it leaves behind: gaps, best known values, its folder and its manifest.

It knows neither Hydra nor MLflow, and of `experiments` it imports only the console.
"""
