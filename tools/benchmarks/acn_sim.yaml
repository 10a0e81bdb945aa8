# The day that plugsim and ACN-Sim both simulate. The transformer is too small to fill every car and the stays vary,
# so the energy delivered depends on the order in which a controller serves the cars.
format: 1
start: 2026-01-15 12:00
duration: 24h
seed: 1
grid:
  transformer_kva: 145  # acn_sim.py sets it for each case
base_load:
  constant_kw: 100  # ACN-Sim has no base load, so it gets the rating less this
fleet:
  - count: 60
    charger_kw: 7.4
    arrival: {normal: {mean: "18:00", sd: 2h, min: "13:00", max: "22:00"}}
    stay: {uniform: {min: 2h, max: 13h}}
    energy_kwh: {gamma: {mean: 14, sd: 8, max: 40}}
concentrator:
  meter_every: 5min
controllers:
  - plugin: uncontrolled
  - plugin: least-laxity
  - name: with-fallback
    plugin: least-laxity
    fallback: {plugin: fixed-limit, params: {power_kw: 1}}
  - plugin: first-come
