"""The limits that are timed."""

# At infinity. From Gruntz, "On Computing Limits in a Symbolic Manipulation System", chapter 8.
GRUNTZ = [
    "exp(x)*(exp(1/x-exp(-x))-exp(1/x))",
    "exp(x)*(exp(1/x+exp(-x)+exp(-x**2))-exp(1/x-exp(-exp(x))))",
    "exp(exp(x-exp(-x))/(1-1/x))-exp(exp(x))",
    "exp(exp(exp(x)/(1-1/x)))-exp(exp(exp(x)/(1-1/x-log(x)**(-log(x)))))",
    "exp(exp(exp(x+exp(-x))))/exp(exp(exp(x)))",
    "exp(exp(exp(x)))/exp(exp(exp(x-exp(-exp(x)))))",
    "exp(exp(exp(x)))/exp(exp(exp(x-exp(-exp(exp(x))))))",
    "exp(exp(x))/exp(exp(x-exp(-exp(exp(x)))))",
    "log(x)**2*exp(sqrt(log(x))*log(log(x))**2*exp(sqrt(log(log(x)))*log(log(log(x)))**3))/sqrt(x)",
    "x*log(x)*log(x*exp(x)-x**2)**2/log(log(x**2+2*exp(exp(3*x**3*log(x)))))",
    "(exp(x*exp(-x)/(exp(-x)+exp(-2*x**2/(x+1))))-exp(x))/x",
    "(3**x+5**x)**(1/x)",
    "x/log(x**log(x**(log(2)/log(x))))",
    "exp(exp(2*log(x**5+x)*log(log(x))))/exp(exp(10*log(x)*log(log(x))))",
    "exp(exp(5/2*x**(-5/7)+21/8*x**(6/11)+2*x**(-8)+54/17*x**(49/45)))**8/log(log(-log(4/3*x*"
    "*(-5/14))))**(7/6)",
    "(exp(4*x*exp(-x)/(1/exp(x)+1/exp(2*x**2/(x+1))))-exp(x))/exp(x)**4",
    "exp(x*exp(-x)/(exp(-x)+exp(-2*x**2/(x+1))))/exp(x)",
    "exp(exp(-x/(1+exp(-x))))*exp(-x/(1+exp(-x/(1+exp(-x)))))*exp(exp(-x+exp(-x/(1+exp(-x))))"
    ")/exp(-x/(1+exp(-x)))**2-exp(x)+x",
    "log(x)*(log(log(x)+log(log(x)))-log(log(x)))/log(log(x)+log(log(log(x))))",
    "exp(log(log(x+exp(log(x)*log(log(x)))))/log(log(log(exp(x)+x+log(x)))))",
]

# From the right, or at infinity.
EVERYDAY = [
    ("sin(x)/x", "0"),
    ("(1-cos(x))/x**2", "0"),
    ("(exp(x)-1-x)/x**2", "0"),
    ("(tan(x)-sin(x))/x**3", "0"),
    ("1/sin(x)-1/x", "0"),
    ("x*log(x)", "0"),
    ("x**x", "0"),
    ("cos(x)**(1/x**2)", "0"),
    ("(sqrt(1+x)-1)/x", "0"),
    ("(2**x-1)/x", "0"),
    ("(x**2-1)/(x-1)", "1"),
    ("1/log(x)-1/(x-1)", "1"),
    ("(x**3-8)/(x**2-4)", "2"),
    ("(1+1/x)**x", "oo"),
    ("(3*x**2+x)/(2*x**2-5)", "oo"),
    ("sqrt(x**2+x)-x", "oo"),
    ("x**3/exp(x)", "oo"),
    ("log(x)/sqrt(x)", "oo"),
    ("x*(pi/2-atan(x))", "oo"),
    ("x**(1/x)", "oo"),
]

# The formula, the point, and the parameters that are positive.
WITH_PARAMETERS = [
    ("sin(a*x)/sin(b*x)", "0", ""),
    ("(1 + a/x)**(b*x)", "oo", ""),
    ("(a**x - 1)/x", "0", "a"),
    ("(sin(a + x) - sin(a))/x", "0", ""),
    ("(w*u**x + (1 - w)*v**x)**(1/x)", "0", "uv"),
    ("m*x**2/sqrt(1 - v**2/x**2) - m*x**2", "oo", ""),
    ("x*(2*x*(1 - (1 - 1/(2*x))**k) - k)", "oo", ""),
    ("(x**a - a**x)/(x - a)", "a", "a"),
    ("(cos(x*k) - cos(b*k))/(b**2 - x**2)", "b", "b"),
    ("sqrt(x**2 + a*x) - sqrt(x**2 + b*x)", "oo", ""),
    ("(1 - cos(a*x))/(1 - cos(b*x))", "0", ""),
    ("(exp(a*x) - exp(b*x))/x", "0", ""),
    ("log(1 + a*x)/tan(b*x)", "0", ""),
    ("x**a/exp(b*x)", "oo", "ab"),
    ("((x + a)/(x - b))**x", "oo", ""),
    ("(a*x**2 + b*x + 1)/(c*x**2 + 2)", "oo", ""),
    ("cos(a*x)**(1/x**2)", "0", ""),
    ("x*(atan(x + a) - atan(x))*x", "oo", ""),
    ("((a**x + b**x + c**x)/3)**(1/x)", "0", "abc"),
    ("gamma(x + a)/(gamma(x)*x**a)", "oo", "a"),
]

# The formula, the point, and the order of a series, or None for a limit from the right.
AS_IN_SYMPY = [
    ("tan(sin(x))", "0", 8), ("x/(exp(x) - 1)", "0", 6), ("sqrt(1 + x**2) - x", "oo", 6),
    ("x**x", "0", 4), ("log(1 + a*x)/sin(x)", "0", 4), ("gamma(x)", "0", 2), ("acot(x)", "oo", 6),
    ("besselj(1, sin(x))", "0", 6), ("besselk(0, x)", "0", 4), ("Si(x)", "oo", 4),
    ("asech(x)", "0", 5), ("polylog(2, x)/x", "0", 4), ("x*floor(1/x)", "0", None),
    ("coth(x) - 1/x", "0", None), ("Ci(x) - log(x)", "0", None),
    ("harmonic(x) - log(x)", "oo", None),
    ("binomial(2*x, x)*sqrt(x)/4**x", "oo", None), ("besseli(0, x + 1)/besseli(0, x)", "oo", None),
    ("asin(exp(x))", "oo", None), ("(1 + a/x)**x", "oo", None),
]  # fmt: skip
