"""Models with the R0 that the literature derives for them, worked by hand from its formula."""

# ruff: noqa: E501 - a model reads best with its equations unbroken

from math import exp, sqrt

SIR = "S' = -b*S*I; I' = b*S*I - g*I; R' = g*I; b = 0.3; g = 0.1"
VITAL = "L = 2; m = 0.02; b = 0.004; g = 0.1; S(0) = 50; I(0) = 1"
CELLS = "T(0) = 1000; I(0) = 0; V(0) = 1; b = 0.0002; d = 0.5; p = 100; c = 3"
BACKWARD = """
S' = m - b*S*I - (m + phi)*S + theta*V + g*I
V' = phi*S - s*b*V*I - (m + theta)*V
I' = b*(S + s*V)*I - (m + g)*I
S(0) = 0.9; V(0) = 0; I(0) = 0.1; m = 0.01; b = 4; phi = 0.2; theta = 0.01; s = 0.1; g = 1
"""


def groups(count):
    """Equal closed groups that all mix with each other, so that R0 = 3 however many they are."""
    force = " + ".join(f"I{k}" for k in range(count))
    lines = [f"b = 0.3; g = 0.1; a = 0.5; force = b*({force})/{count}"]
    for k in range(count):
        lines += [f"S{k} -> E{k} : force*S{k}; E{k} -> I{k} : a*E{k}; I{k} -> R{k} : g*I{k}"]
        lines += [f"S{k}(0) = 0.99; E{k}(0) = 0; I{k}(0) = 0.01; R{k}(0) = 0"]
    return "\n".join(lines)


# name: (text, R0, the infected compartments)
DEFINED = {
    "closed": (f"{SIR}; S(0) = 0.99; I(0) = 0.01; R(0) = 0", 3, "I"),
    "recovered at the start": (f"{SIR}; S(0) = 0.6; I(0) = 0.1; R(0) = 0.3", 3, "I"),
    "no case at the start": (f"{SIR}; S(0) = 2; I(0) = 0; R(0) = 0", 6, "I"),
    "misleading names": (
        "I' = -b*I*R; R' = b*I*R - g*R; S' = g*R; b = 0.3; g = 0.1; I(0) = 0.2; R(0) = 0.7; S(0) = 0.1",
        3, "R",
    ),
    "bracketed": ("S' = -0.3*S*I; I' = I*(0.3*S - 0.1); S(0) = 0.9; I(0) = 0.1", 3, "I"),
    "moving total": (
        "S' = -b*S*I/N; I' = b*S*I/N - g*I; R' = g*I; N = S + I + R; b = 0.3; g = 0.1\n"
        "S(0) = 7999999999; I(0) = 1; R(0) = 0",
        3, "I",
    ),
    "counter and deaths": (
        "C' = b*S*I; S' = -b*S*I; I' = b*S*I - (g + d)*I; R' = g*I; D' = d*I\n"
        "b = 0.003; g = 0.08; d = 0.02; S(0) = 90; I(0) = 10; R(0) = 0; D(0) = 0; C(0) = 10",
        3, "I",
    ),
    "births and a death count": (
        f"S' = L - b*S*I - m*S; I' = b*S*I - (g + m)*I; D' = m*(S + I); D(0) = 0; {VITAL}",
        0.004 * 100 / 0.12, "I",
    ),
    "births equal deaths": (
        "S' = m*N - b*S*I - m*S; I' = b*S*I - (g + m)*I; R' = g*I - m*R; N = S + I + R\n"
        "b = 0.003; g = 0.1; m = 0.02; S(0) = 70; I(0) = 10; R(0) = 20",
        2.5, "I",
    ),
    "growing population": (
        "S' = n*N - b*S*I/N - m*S; I' = b*S*I/N - (g + m)*I; R' = g*I - m*R; N = S + I + R\n"
        "b = 0.3; g = 0.1; m = 0.02; n = 0.03; S(0) = 90; I(0) = 10; R(0) = 0",
        2.5, "I",
    ),
    "logistic hosts": (
        "S' = r*S*(1 - (S + I)/K) - b*S*I; I' = b*S*I - g*I\n"
        "r = 0.5; K = 200; b = 0.002; g = 0.1; S(0) = 1; I(0) = 1",
        4, "I",
    ),
    "saturated": (
        f"S' = L - b*S*I/(1 + 2*I + S/100) - m*S; I' = b*S*I/(1 + 2*I + S/100) - (g + m)*I; {VITAL}",
        0.2 / 0.12, "I",
    ),
    "exponential incidence": (
        f"S' = L - S*(1 - exp(-b*I)) - m*S; I' = S*(1 - exp(-b*I)) - (g + m)*I; {VITAL}",
        0.4 / 0.12, "I",
    ),
    "media": (
        f"f = b*(1 - 0.5*I/(3 + I))*S*I; S' = L - f - m*S; I' = f - (g + m)*I; {VITAL}",
        0.4 / 0.12, "I",
    ),
    "limited treatment": (
        f"S' = L - b*S*I - m*S; I' = b*S*I - (g + m)*I - 0.08*min(I, 5); {VITAL}", 2, "I",
    ),
    "squared incidence": (f"S' = L - b*S*I^2 - m*S; I' = b*S*I^2 - (g + m)*I; {VITAL}", 0, "I"),
    "leaky waning vaccine": (BACKWARD, 4 / 1.01 * (0.02 + 0.1 * 0.2) / 0.22, "I"),
    "closed with waning vaccine": (
        "S -> I : b*S*I; I -> R : g*I; S -> V : v*S; V -> S : w*V; R -> S : w*R\n"
        "b = 0.3; g = 0.1; v = 0.03; w = 0.01; S(0) = 0.5; I(0) = 0.1; R(0) = 0.1; V(0) = 0.3",
        0.75, "I",
    ),
    "closed with lasting vaccine": (
        "S -> I : b*S*I; I -> R : g*I; S -> V : v*S\n"
        "b = 0.3; g = 0.1; v = 0.03; S(0) = 0.5; I(0) = 0.1; R(0) = 0.1; V(0) = 0.3",
        3, "I",
    ),
    "vaccination at birth": (
        f"S' = (1 - p)*L - b*S*I - m*S; I' = b*S*I - (g + m)*I; R' = p*L + g*I - m*R; {VITAL}\n"
        "p = 0.4; R(0) = 3",
        2, "I",
    ),
    "reinfection and waning": (
        "S -> I : b*S*I; R -> I : 0.5*b*R*I; I -> R : g*I; R -> S : 0.01*R\n"
        "b = 0.3; g = 0.1; S(0) = 0.7; I(0) = 0.1; R(0) = 0.2",
        3, "I",
    ),
    "stages": (
        "S' = -S*(0.2*A + 0.1*B + 0.3*C); A' = S*(0.2*A + 0.1*B + 0.3*C) - 0.5*A\n"
        "B' = 0.5*A - 0.25*B; C' = 0.2*B - 0.1*C; S(0) = 1; A(0) = 0; B(0) = 0; C(0) = 0",
        0.2 / 0.5 + 0.1 / 0.25 + 0.8 * 0.3 / 0.1, "A B C",
    ),
    "relapse": (
        f"S' = L - b*S*I - m*S; I' = b*S*I - (g + m)*I + r*R; R' = g*I - (r + m)*R; {VITAL}\n"
        "r = 0.03; R(0) = 0",
        0.4 * 0.05 / (0.12 * 0.05 - 0.1 * 0.03), "I R",
    ),
    "relapse switched off": (
        "S' = -b*S*I; I' = b*S*I - g*I + r*R; R' = g*I - r*R\n"
        "b = 0.3; g = 0.1; r = 0; S(0) = 0.9; I(0) = 0.1; R(0) = 0",
        3, "I R",
    ),
    "treatment": (
        "N = S + E + I + T; S' = L - b*S*I/N - d*S; T' = r1*E + (1 - p)*r2*I - c*T*I/N - d*T\n"
        "E' = b*S*I/N + c*T*I/N - (d + v + r1)*E + p*r2*I - k*E*I/N; I' = v*E + k*E*I/N - (d + r2)*I\n"
        "L = 5; b = 8; c = 3; d = 0.02; v = 0.1; r1 = 0.5; r2 = 1; p = 0.3; k = 1\n"
        "S(0) = 100; E(0) = 5; I(0) = 1; T(0) = 4",
        8 * 0.1 / (0.62 * 1.02 - 0.1 * 0.3), "E I",
    ),
    "vertical": (
        "S' = m - p*m*I - b*S*I - m*S; I' = b*S*I + p*m*I - (g + m)*I\n"
        "m = 0.1; p = 0.5; b = 0.3; g = 0.1; S(0) = 0.9; I(0) = 0.1",
        0.35 / 0.2, "I",
    ),
    "two strains": (
        f"S' = L - b*S*I - c*S*J - m*S; I' = b*S*I - (g + m)*I - k*I*J; {VITAL}\n"
        "J' = c*S*J + k*I*J - (h + m)*J; c = 0.002; h = 0.03; k = 0.001; J(0) = 1",
        4, "I J",
    ),
    "two groups": (
        "A' = -A*(0.4*X + 0.1*Y); X' = A*(0.4*X + 0.1*Y) - 0.1*X; B' = -B*(0.1*X + 0.2*Y)\n"
        "Y' = B*(0.1*X + 0.2*Y) - 0.1*Y; A(0) = 0.4; X(0) = 0.1; B(0) = 0.8; Y(0) = 0.2",
        2 + sqrt(0.5), "X Y",
    ),
    "five groups": (groups(5), 3, "E0 I0 E1 I1 E2 I2 E3 I3 E4 I4"),
    "contact tracing": (
        "S' = -(b + q*(1 - b))*c*S*I + l*Q; Q' = (1 - b)*q*c*S*I - l*Q; E' = b*c*(1 - q)*S*I - a*E\n"
        "F' = b*c*q*S*I - a*F; I' = a*E - g*I; b = 0.1; c = 4; q = 0.25; l = 0.1; a = 0.2; g = 0.1\n"
        "S(0) = 0.9; Q(0) = 0.05; E(0) = 0.02; F(0) = 0.02; I(0) = 0.01",
        3, "E I",
    ),
    "water": (
        f"S' = L - b*S*I - w*S*W/(50 + W) - m*S; I' = b*S*I + w*S*W/(50 + W) - (g + m)*I; {VITAL}\n"
        "W' = x*I - d*W; w = 0.01; x = 3; d = 0.3; W(0) = 7",
        (0.4 + 100 * 0.01 / 50 * 10) / 0.12, "I W",
    ),
    "Ross": (
        "I' = 0.4*(1-I)*V - 0.2*I; V' = 0.2*(1-V)*I - 0.1*V; I(0) = 0.1; V(0) = 0.1", 2, "I V",
    ),
    "Ross multiplied out": (
        "I' = 0.4*V - 0.4*I*V - 0.2*I; V' = 0.2*I - 0.2*V*I - 0.1*V; I(0) = 0.1; V(0) = 0.1",
        2, "I V",
    ),
    "SIS in one equation": ("I' = b*I - b*I^2 - g*I; b = 0.3; g = 0.1; I(0) = 0.1", 3, "I"),
    "susceptibles eliminated": (
        "S = N - E - I - R; E' = b*S*I/N - a*E; I' = a*E - g*I; R' = g*I\n"
        "N = 1000; b = 0.3; a = 0.2; g = 0.1; E(0) = 1; I(0) = 1; R(0) = 50",
        3, "E I",
    ),
    "vector and host": (
        "N = S + I + R; S' = 1 - a*S*Z/N - 0.01*S; I' = a*S*Z/N - 0.11*I; R' = 0.1*I - 0.01*R\n"
        "X' = 50 - c*X*I/N - 0.1*X; Y' = c*X*I/N - 0.3*Y; Z' = 0.2*Y - 0.1*Z; a = 0.2; c = 0.15\n"
        "S(0) = 90; I(0) = 1; R(0) = 0; X(0) = 200; Y(0) = 0; Z(0) = 5",
        sqrt(0.2 / 0.1 * (0.2 / 0.3) * 0.15 * 5 / 0.11), "I Y Z",
    ),
    "target cells": (
        f"T' = -b*T*V; I' = b*T*V - d*I; V' = p*I - c*V; {CELLS}", 0.2 * 100 / 1.5, "I V",
    ),
    "absorbed virus and immunity": (
        f"T' = 10 - 0.01*T - b*T*V; I' = b*T*V - d*I - k*I*Z; V' = p*I - c*V - b*T*V; {CELLS}\n"
        "Z' = 0.1*I*Z - 0.2*Z; k = 1; Z(0) = 1",
        0.2 * 100 / (0.5 * 3.2), "I V",
    ),
    "proliferating cells": (
        f"T' = 10 - 0.02*T + 0.03*T*(1 - T/1500) - b*T*V; I' = exp(-0.1)*b*T*V - d*I; {CELLS}\n"
        "V' = p*I - c*V",
        exp(-0.1) * 0.2 * 100 / 1.5, "I V",
    ),
    "infected prey": (
        "S' = S*(1 - S/10) - b*S*I - 0.1*S*P; I' = b*S*I - 0.5*I; P' = 0.02*S*P - 0.1*P\n"
        "b = 0.2; S(0) = 4; I(0) = 1; P(0) = 2",
        2, "I",
    ),
    "control multiplied out": (
        f"S' = L - (1 - u)*b*S*I - m*S; I' = b*S*I - u*b*S*I - (g + m)*I; u = 0.4; {VITAL}", 2, "I",
    ),
    "constant vaccination": (f"{SIR}; S -> R : 0.001; S(0) = 0.99; I(0) = 0.01; R(0) = 0", 3, "I"),
    "shrinking population": (
        "S' = 0.01*N - b*S*I/N - 0.03*S; V' = 0.01*S - 0.02*V; I' = b*S*I/N - 0.12*I\n"
        "N = S + V + I; b = 0.3; S(0) = 90; I(0) = 10; V(0) = 0",
        2.5, "I",
    ),
    "aquatic stage": (
        "A' = 4*(1 - A/10)*(X + Y) - 0.2*A; X' = 0.1*A - c*X*I - 0.1*X; Y' = c*X*I - 0.1*Y\n"
        "S' = m - b*S*Y - m*S; I' = b*S*Y - 0.12*I; c = 0.2; b = 0.03; m = 0.02\n"
        "A(0) = 1; X(0) = 1; Y(0) = 0; S(0) = 1; I(0) = 0.1",
        sqrt(0.2 * 9.5 / 0.12 * 0.03 / 0.1), "I Y",
    ),
    "larvae that replace the dead": (
        "L' = n*(X + Y + Z) - (a + d)*L; X' = a*L - c*X*I - m*X; Y' = c*X*I - (k + m)*Y; Z' = k*Y - m*Z\n"
        "S' = -b*S*Z; I' = b*S*Z - g*I; n = m*(a + d)/a; a = 0.07; d = 0.02; m = 0.03; k = 0.1\n"
        "b = 0.2; c = 0.1; g = 0.16; L(0) = 3; X(0) = 6; Y(0) = 0; Z(0) = 1; S(0) = 1; I(0) = 0",
        sqrt(0.2 / 0.03 * 0.1 * 7 / 0.16 * 0.1 / 0.13), "Y Z I",
    ),
    "foxes that crowd each other": (
        "X' = 0.5*X - c*X*N - 80*X*Y; E' = 80*X*Y - (13.5 + c*N)*E; Y' = 13*E - (73.5 + c*N)*Y\n"
        "N = X + E + Y; c = 0.25; X(0) = 1.5; E(0) = 0; Y(0) = 0.01",
        160 * 13 / (14 * 74), "E Y",
    ),
    "maternal immunity": (
        "M' = m*(N - S) - (d + m)*M; S' = d*M - b*S*I/N; I' = b*S*I/N - (g + m)*I; R' = g*I - m*R\n"
        "N = M + S + I + R; m = 0.02; d = 2; b = 0.36; g = 0.1; M(0) = 1; S(0) = 10; I(0) = 1; R(0) = 88",
        3, "I",
    ),
    "seasons and a lockdown": (
        SIR.replace("b = 0.3", "b = if(t < 20, 0.2, 0.05)*(1 + 0.5*cos(t))")
        + "; S(0) = 0.99; I(0) = 0.01; R(0) = 0",
        3, "I",
    ),
}  # fmt: skip

# name: (text, a word of the reason)
UNDEFINED = {
    "Lotka-Volterra": ("x' = x - 0.5*x*y; y' = 0.2*x*y - 0.6*y; x(0) = 2; y(0) = 1", "predator"),
    "Lotka-Volterra with equal rates": ("x' = x - x*y; y' = x*y - y; x(0) = 2; y(0) = 1", "grows"),
    "logistic prey": (
        "x' = x*(1 - x/5) - x*y/(1 + x); y' = 0.5*x*y/(1 + x) - 0.2*y; x(0) = 2; y(0) = 1",
        "predator",
    ),
    "competition": ("x' = x*(1 - x - y/2); y' = y*(1 - y - x/3); x(0) = 1; y(0) = 1", "logistic"),
    "enzyme": (
        "S' = -E*S + C; E' = -E*S + 3*C; C' = E*S - 3*C; P' = 2*C; S(0) = 9; E(0) = 1; C(0) = 0; P(0) = 0",
        "No term",
    ),
    "decay": ("y' = -y; y(0) = 1", "No term"),
    "nobody recovers": ("S' = -S*I; I' = S*I; S(0) = 0.9; I(0) = 0.1", "for ever"),
    "square root": ("S' = -S*sqrt(I); I' = S*sqrt(I) - I; S(0) = 0.9; I(0) = 0.1", "derivative"),
    "imported cases": (f"S' = L - b*S*I - m*S; I' = 0.1 + b*S*I - (g + m)*I; {VITAL}", "source"),
    "spillover with waning": (
        "S -> I : b*S*I + z*S; I -> R : g*I; R -> S : 0.01*R\n"
        "b = 0.3; g = 0.1; z = 0.001; S(0) = 1; I(0) = 0; R(0) = 0",
        "source",
    ),
}
