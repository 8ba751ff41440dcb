//! What a chain allows one transaction, and what one costs.
