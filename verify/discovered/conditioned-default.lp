% Eliminate x if this is true:
%   some y
%   every c of y
%   some a of x with c+a
%   every z, d of z with c+d, a-d
%   some b of x with c+b, d+b
%   no w, g of w with c+g, d+g, b-g
%
% x is the target, and different letters for variables mean different variables. p+q says that two
% values are compatible, and p-q that they are not.
%
% Proved sound on all instances with 3 or more variables. One test by plain loops costs O(n^3 d^5),
% with n variables of d values. It subsumes triangle, exists-subbtp. It applies where no shipped
% rule does, on 4 variables with 10 values in all.

% An objection: some w, g of w with c+g, d+g, b-g.
objection3(X,Y,Z,C,D,B) :-
    target(X), compatible(Y,C,Z,D), compatible(Y,C,X,B), compatible(Y,C,W,G), compatible(Z,D,X,B),
    compatible(Z,D,W,G), incompatible(X,B,W,G).

% A reply: some b of x with c+b, d+b, to which there is no objection.
reply2(X,Y,Z,C,D) :-
    target(X), compatible(Y,C,Z,D), compatible(Y,C,X,B), compatible(Z,D,X,B),
    not objection3(X,Y,Z,C,D,B).

% An objection: some z, d of z with c+d, a-d, to which there is no reply.
objection2(X,Y,C,A) :-
    target(X), compatible(Y,C,X,A), compatible(Y,C,Z,D), incompatible(X,A,Z,D),
    not reply2(X,Y,Z,C,D).

% A reply: some a of x with c+a, to which there is no objection.
reply(X,Y,C) :- target(X), compatible(Y,C,X,A), not objection2(X,Y,C,A).

% An objection: some c of y, to which there is no reply.
objection(X,Y) :- target(X), value(Y,C), Y != X, not reply(X,Y,C).

% The rule applies given some y, to which there is no objection.
eliminable(X) :- target(X), var(Y), Y != X, not objection(X,Y).
