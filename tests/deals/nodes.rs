//! Reading through public nodes and on layer 2.
