{format: 1, kind: behavio 1, max_stay_hours: 30, max_energy_kwh: 60, max_mean_power_kw: 11,
 compkwh, sd: 0.5},
               correlations: {arrival_stay: 0.2, arrival_energy: 0, stay_energy: 0.3}}]}
=== options
refused=not valid YAML
