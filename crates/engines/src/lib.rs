//! Structure detection, the portfolio and its four engines.
