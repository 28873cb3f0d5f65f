"""One module an assignment: `a07_kriging_by_hand` declares `07-kriging-by-hand` as its `ASSIGNMENT`."""
