//! A LEGO RCX at register level, and the robot's world.
