"""Tables of numbers, as spreadsheets and scripts write them."""
