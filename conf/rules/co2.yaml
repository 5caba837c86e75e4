# Greenhouse gas in kg of CO2 equivalent. docs/configuration.md gives the factors' sources and limits.
price: 0  # for each kg; at 0 it is only counted
per_km: 0.59  # a rigid diesel truck of 3.5 to 7.5 t at its average load (Defra and DECC, 2012)
per_unit: 1.43  # a kg of yogurt (Clune et al., 2016); multiply it by the kg in your unit

expressions:
  - name: co2
    unit: kg
    price: ${rules.price}
    terms:
      - {of: km, weight: "${rules.per_km}"}
      - {of: made, weight: "${rules.per_unit}"}
constraints: []
