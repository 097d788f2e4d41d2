//! Fitting curves to points.

use lab::fit::{self, Curve, FitError};

fn sampled(curve: impl Fn(f64) -> f64, from: f64) -> Vec<[f64; 2]> {
    let times = (0..200).map(|step| from + f64::from(step));
    times.map(|time| [time, curve(time - from)]).collect()
}

#[test]
fn a_line_through_anscombes_first_set_is_the_published_one() {
    let x = [10., 8., 13., 9., 11., 14., 6., 4., 12., 7., 5.];
    let y = [
        8.04, 6.95, 7.58, 8.81, 8.33, 9.96, 7.24, 4.26, 10.84, 4.82, 5.68,
    ];
    let points: Vec<[f64; 2]> = x.into_iter().zip(y).map(Into::into).collect();
    let fit = fit::line(&points).unwrap();
    assert_eq!(fit.curve.to_string(), "y = 0.5001 t + 3");
    assert!((fit.r_squared - 0.667).abs() < 0.001);
}

#[test]
fn exponentials_are_found_whether_they_fall_rise_or_grow() {
    for (level, amplitude, constant) in [
        (20., 60., 90.),
        (5., -5., 3.),
        (-1., 0.5, -40.),
        (0., 1., 2e3),
    ] {
        let points = sampled(|t| level + amplitude * (-t / constant).exp(), 1e6);
        let curve = fit::exponential(&points).unwrap().curve;
        let Curve::Exponential { time_constant, .. } = curve else {
            panic!("{curve}");
        };
        assert!((time_constant / constant - 1.0).abs() < 1e-6, "{curve}");
        assert!(points.iter().all(|&[x, y]| (curve.at(x) - y).abs() < 1e-6));
    }
}

#[test]
fn a_rounded_cooling_curve_with_a_broken_point_gives_its_formula() {
    let mut points = sampled(|t| (200.0 + 600.0 * (-t / 50.0).exp()).round(), 0.0);
    points[7][1] = f64::NAN;
    let formula = fit::exponential(&points).unwrap().curve.to_string();
    assert_eq!(formula, "y = 199.9 + 600 exp(−t / 50.03)");
}

#[test]
fn points_without_such_a_curve_are_refused() {
    assert_eq!(
        fit::line(&[[1., 2.], [1., 3.]]),
        Err(FitError::TooFewPoints(2))
    );
    assert_eq!(fit::exponential(&[]), Err(FitError::TooFewPoints(3)));
    for straight in [sampled(|t| 2.0 * t, 0.0), sampled(|_| 7.0, 0.0)] {
        assert_eq!(fit::exponential(&straight), Err(FitError::NotExponential));
    }
}
