# Gives each nurse a shift. `missing` marks the shifts that a nurse cannot take.
using LibHungarian

reluctance = [4 1 3 missing
              2 0 missing 6
              3 missing 2 1]

shift_of_nurse, total = hungarian(reluctance)
println("shifts ", shift_of_nurse, " cost ", total)

for (shifts, cost) in k_best_assignments(reluctance, 4)[2:end]
    println("an alternative costs ", cost)
end
