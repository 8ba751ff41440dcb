//! Each example, driven to each of its outcomes.

mod bet;
mod bike_rental;
mod licence;
mod loan;
mod mutual_dissent;
mod purchase;
mod subscription;
