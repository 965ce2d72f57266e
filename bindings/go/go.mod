module hungarian

go 1.22
