//! Safe wrappers over HiGHS and CaDiCaL.
