# Finds ambiguous methods, undefined globals and undocumented exports in the Julia package.
using Test: detect_ambiguities

include(joinpath(dirname(@__DIR__), "bindings", "julia", "src", "LibHungarian.jl"))

globals(reference::GlobalRef) = [reference]
globals(expression::Expr) = globals(expression.args)
globals(parts::Vector) = reduce(vcat, globals.(parts); init = GlobalRef[])
globals(_) = GlobalRef[]

faults = ["ambiguous: $pair" for pair in detect_ambiguities(LibHungarian)]
for name in names(LibHungarian; all = true)
    isdefined(LibHungarian, name) || (push!(faults, "undefined: $name"); continue)
    value = getfield(LibHungarian, name)
    # A closure is listed as its type.
    found = value isa Type && value <: Function ?
            [match.method for match in Base._methods_by_ftype(Tuple{value,Vararg}, -1, Base.get_world_counter())] :
            value isa Union{Function,Type} ? methods(value) : ()
    for method in found
        method.module === LibHungarian || continue
        for used in globals(Base.uncompressed_ast(method).code)
            isdefined(used.mod, used.name) || push!(faults, "undefined: $(used.name) in $method")
        end
    end
end
for name in names(LibHungarian)
    haskey(Docs.meta(LibHungarian), Docs.Binding(LibHungarian, name)) || push!(faults, "undocumented: $name")
end
foreach(println, faults)
exit(isempty(faults) ? 0 : 1)
