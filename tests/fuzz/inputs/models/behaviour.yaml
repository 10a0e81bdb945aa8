{format: 1, kind: behaviour, stays_per_car_day: 1, max_stay_hours: 30, max_energy_kwh: 60, max_mean_power_kw: 11,
 components: [{weight: 1, arrival_hours: {mean: 18, sd: 2}, log_stay_hours: {mean: 2, sd: 0.5}, log_energy_kwh: {mean: 2, sd: 0.5},
               correlations: {arrival_stay: 0.2, arrival_energy: 0, stay_energy: 0.3}}]}
