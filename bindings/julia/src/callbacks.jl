# An exception must not jump over the library's frames. It is caught at the boundary, cancels the
# call, and is thrown again once the library has returned. So is Ctrl-C.

mutable struct Callback
    f::Any
    failed::Bool
    exception::Any
end

Callback(f) = Callback(f, false, nothing)

context(callback::Callback) = pointer_from_objref(callback)
context(::Nothing) = C_NULL

rethrow_caught(callback::Callback) = callback.failed ? throw(callback.exception) : nothing
rethrow_caught(::Nothing) = nothing

# Returns 0 to go on. Only `false` or an exception cancels.
function dispatch(context::Ptr{Cvoid}, arguments...)::Cint
    callback = unsafe_pointer_to_objref(context)::Callback
    callback.failed && return 1
    try
        return reenable_sigint(() -> callback.f(arguments...)) === false
    catch exception
        callback.failed, callback.exception = true, exception
        return 1
    end
end

fill_row_pointer() = @cfunction(dispatch, Cint, (Ptr{Cvoid}, Int64, Ptr{Cvoid}))
progress_pointer() = @cfunction(dispatch, Cint, (Ptr{Cvoid}, Int64, Int64))

dispatch_stage(context, u, v, links) = (dispatch(context, u, v, links); nothing)
trace_pointer() = @cfunction(dispatch_stage, Cvoid, (Ptr{Cvoid}, Ptr{Cvoid}, Ptr{Cvoid}, Ptr{Cvoid}))

borrow(::Type{T}, first::Ptr, length::Integer) where {T} = unsafe_wrap(Array, Ptr{T}(first), length)
