"""Two-term asymptotics, after Olver and Rees, "PowerNumbers.jl"."""
