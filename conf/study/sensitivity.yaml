title: "The paper's three parameters at once"
overrides: [size=medium, profile=balanced]
factors:  # the ranges of Tables 5 to 7
  fields.products.critical_rate: {low: 0.1, high: 0.9}
  fields.products.shelf_life_days: {low: 15, high: 45}
  uncertainty.alpha: {low: 0.1, high: 1.0}
samples: 64
quick:
  overrides: [ga.generations=60]
  samples: 8
