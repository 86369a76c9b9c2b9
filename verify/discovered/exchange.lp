% Eliminate x if this is true:
%   every y, a of x, c of y
%   some b of x with c+b
%   no z, d of z with a+d, c+d, b-d
%
% x is the target, and different letters for variables mean different variables. p+q says that two
% values are compatible, and p-q that they are not.
%
% Proved sound on all instances with 3 or more variables. One test by plain loops costs O(n^2 d^4),
% with n variables of d values. It subsumes btp, ae-btp, polyhedron-2, rank-1, exists-subbtp. It
% applies where no shipped rule does, on 4 variables with 14 values in all.

% An objection: some z, d of z with a+d, c+d, b-d.
objection2(X,Y,A,C,B) :-
    target(X), compatible(X,A,Z,D), compatible(Y,C,X,B), compatible(Y,C,Z,D), incompatible(X,B,Z,D).

% A reply: some b of x with c+b, to which there is no objection.
reply(X,Y,A,C) :- target(X), value(X,A), compatible(Y,C,X,B), not objection2(X,Y,A,C,B).

% An objection: some y, a of x, c of y, to which there is no reply.
objection(X) :- target(X), value(X,A), value(Y,C), Y != X, not reply(X,Y,A,C).

% The rule applies if nothing stands against it.
eliminable(X) :- target(X), not objection(X).
