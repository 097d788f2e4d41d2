//! Waiting for a time, a sensor or a condition.

use super::sensors::{button, temperature_unit, timer};
use super::*;

pub(super) fn kinds() -> Vec<Kind> {
    vec![
        Kind::step("wait", "Wait", Drawing("wait"))
            .help("Waits for a time, to the nearest millisecond. Other tasks go on.")
            .beginner()
            .input(seconds("seconds").starting_at(1)),
        Kind::step("wait_random", "Wait at random", Drawing("wait_random"))
            .help("Waits for a random time from `shortest` to `longest`.")
            .beginner()
            .input(seconds("shortest").or(0))
            .input(seconds("longest").starting_at(5)),
        Kind::step("wait_for_touch", "Wait for touch", Drawing("wait_touch"))
            .help("Waits until the touch sensor is pressed. If it is pressed already, it goes on at once.")
            .beginner()
            .sensor(SensorType::Touch),
        Kind::step("wait_for_release", "Wait for release", Drawing("wait_release"))
            .help("Waits until the touch sensor is not pressed.")
            .beginner()
            .sensor(SensorType::Touch),
        Kind::step("wait_for_clicks", "Wait for clicks", Drawing("wait_clicks"))
            .help("Waits until the touch sensor has been clicked so many more times.")
            .sensor(SensorType::Touch)
            .input(port("clicks", Int).range(0, 32_767).starting_at(2)),
        Kind::step("wait_for_light", "Wait for light", Drawing("wait_light"))
            .help("Waits until the light sensor reads more than `level`.")
            .beginner()
            .sensor(SensorType::Light)
            .input(light("level").or(55)),
        Kind::step("wait_for_dark", "Wait for dark", Drawing("wait_dark"))
            .help("Waits until the light sensor reads less than `level`.")
            .beginner()
            .sensor(SensorType::Light)
            .input(light("level").or(45)),
        Kind::step("wait_for_brighter", "Wait for brighter", Drawing("wait_brighter"))
            .help("Waits until the light sensor reads at least `by` more than it does now.")
            .sensor(SensorType::Light)
            .input(light("by").or(5)),
        Kind::step("wait_for_darker", "Wait for darker", Drawing("wait_darker"))
            .help("Waits until the light sensor reads at least `by` less than it does now.")
            .sensor(SensorType::Light)
            .input(light("by").or(5)),
        Kind::step("wait_for_angle", "Wait for angle", Drawing("wait_angle"))
            .help("Waits until the rotation sensor has turned this far from where it is now, either way. It counts in steps of 22.5°.")
            .sensor(SensorType::Rotation)
            .input(port("degrees", Int).unit("°").starting_at(360)),
        Kind::step("wait_for_temperature", "Wait for temperature", Drawing("wait_temperature"))
            .help("Waits until the temperature is above or below `degrees`.")
            .sensor(SensorType::Temperature)
            .setting(Setting::choice("until", &["above", "below"]))
            .setting(temperature_unit())
            .input(port("degrees", Float).unit("°").starting_at(30)),
        Kind::step("wait_for_timer", "Wait for timer", Drawing("wait_timer"))
            .help("Waits until the timer has reached `milliseconds`.")
            .setting(timer())
            .input(port("milliseconds", Int).unit("ms").starting_at(1000)),
        Kind::step("wait_for_button", "Wait for button", Drawing("wait_button"))
            .help("Waits until View or Prgm on the brick is pressed and let go.")
            .setting(button()),
        Kind::step("wait_until", "Wait until", Drawing("wait_until"))
            .help("Waits until `condition` is true, testing it every millisecond.")
            .beginner()
            .input(port("condition", Bool)),
    ]
}

fn light(name: &'static str) -> Port {
    port(name, Int).unit("%").range(0, 100)
}
