# Prints the Julia package's copy of the header, in the form of header_facts in languages.sh.
import LibHungarian

const L = LibHungarian

println("HUNGARIAN_STATISTICS_BYTES ", L.STATISTICS_BYTES)
for (stem, table) in ("" => L.STATUSES, "" => L.FLAGS, "METHOD_" => L.METHODS, "METRIC_" => L.METRICS,
                      "VECTOR_" => L.VECTOR_LEVELS)
    for (name, value) in pairs(table)
        println("HUNGARIAN_", stem, uppercase(string(name)), " ", value)
    end
end
for (stem, Raw) in ("problem" => L.RawProblem, "solution" => L.RawSolution), (suffix, T) in ("f64" => Float64, "i64" => Int64)
    S = Raw{T}
    println(stem, "_", suffix, " ", sizeof(S))
    for at in 1:fieldcount(S)
        println(stem, "_", suffix, ".", fieldname(S, at), " ", fieldoffset(S, at), " ", sizeof(fieldtype(S, at)))
    end
end
