//! Ordinary Prolog, with the results that the standard and the common systems give.

use crate::{assert_all_hold, assert_prob, load};

#[test]
fn control() {
    assert_all_hold(
        r"n(1). n(2). n(3).
          first(X) :- n(X), !.
          first(9).
          in_branch(X) :- ( n(X), X > 1, ! ; X = 8 ).
          in_branch(9).
          in_condition(X) :- ( n(X), ! -> true ; X = 8 ).
          in_condition(9).
          in_call(X) :- call((n(X), !)).
          in_call(9).
          in_negation(X) :- \+ ( !, fail ), n(X).
          sign(X, S) :- ( X < 0 -> S = minus ; X =:= 0 -> S = zero ; S = plus ).
          run(G) :- G.",
        r"findall(X, n(X), [1,2,3])
          findall(X, first(X), [1])
          findall(X, in_branch(X), [2])
          findall(X, in_condition(X), [1,9])
          findall(X, in_call(X), [1,9])
          findall(X, in_negation(X), [1,2,3])
          maplist(sign, [-2,0,0.5], [minus,zero,plus])
          findall(X, (n(X) -> true ; X = 0), [1])
          findall(X, (n(X) *-> true ; X = 0), [1,2,3])
          findall(X, (fail *-> true ; X = 0), [0])
          findall(X, (X = a ; X = b | X = c), [a,b,c])
          \+ (fail -> true)
          \+ \+ X = 1, var(X), not(n(4))
          findall(X, once(n(X)), [1]), ignore(fail)
          forall(n(X), X < 4), \+ forall(n(X), X < 3)
          call(sign(1), plus), call(sign, 1, plus), run((n(X), X > 2)), X == 3
          catch(n(2), _, fail)
          findall(X-L, (n(X), findall(Y, (n(Y), Y < X), L)), [1-[], 2-[1], 3-[1,2]])
          findall(f(X,X,_), true, [f(A,B,C)]), A == B, A \== C",
    );
}

#[test]
fn all_solutions() {
    assert_all_hold(
        "age(cy, 7). age(al, 5). age(bo, 7).",
        r"findall(A-Ns, bagof(N, age(N,A), Ns), [5-[al], 7-[cy,bo]])
          setof(N, A^age(N,A), [al,bo,cy])
          \+ bagof(N, age(N,1), _)
          findall(N, age(N,7), [cy,bo,end], [end])
          aggregate_all(count, age(_,_), 3), aggregate_all(sum(A), age(_,A), 19)
          findall(X, between(1,3,X), [1,2,3]), \+ between(3,1,_), between(1,inf,7)",
    );
}

#[test]
fn arithmetic() {
    assert_all_hold(
        "",
        r"7 is 1 + 2 * 3, 2 is 8 - 4 - 2, 512 is 2 ^ 3 ^ 2, 3.5 is 7 / 2
          -3 is -7 // 2, -4 is -7 div 2, 1 is -7 mod 2, -1 is -7 rem 2, -1 is 7 mod -2
          1 =:= 1.0, 1 \== 1.0, 1 \= 1.0, 1 =\= 2, 1 < 1.5, 2 >= 2, 0.0 =:= -0.0
          3 is max(3, 2.0), 2.0 is min(3, 2.0), 4 is abs(-4), -1 is sign(-9), 6 is gcd(12, -18)
          3 is round(2.5), -2 is truncate(-2.7), -3 is floor(-2.1), 3 is ceiling(2.1)
          4.0 is sqrt(16), 1.0 is exp(0), 0.0 is log(1), 0.25 is 2 ** -2, abs(4 * atan(1) - pi) < 1.0e-15
          8 is 1 << 3, 2 is 6 /\ 3, 7 is 6 \/ 3, 5 is 6 xor 3, -1 is \ 0
          4611686018427387904 is 2 ^ 62, X is 268435455 + 1, X == 268435456, integer(X)
          E = 1 + X, X = 2, 9 is E * E
          succ(3, 4), succ(P, 4), P == 3, plus(1, Q, 3), Q == 2",
    );
}

#[test]
fn terms() {
    assert_all_hold(
        "",
        r"f(X, g(Y), Y) = f(1, Z, 2), X-Z == 1-g(2), f(A, A) \= f(1, 2), var(A)
          atom(a), atom([]), \+ atom(1), number(1.5), integer(1), float(1.0), atomic(x), compound([a])
          callable(a), \+ callable(3), nonvar(f(_)), is_list([_]), \+ is_list([a|_]), \+ ground(f(_))
          f(a, B) =.. [f, a, C], B == C, T =.. [g, 1], T == g(1), a =.. [a], 3 =.. [3]
          functor(f(a,b), f, 2), functor(T, g, 2), T = g(A, B), A \== B, functor(U, 3, 0), U == 3
          arg(2, f(a,b), b), \+ arg(3, f(a,b), _), findall(N-X, arg(N, f(a,b), X), [1-a, 2-b])
          copy_term(f(X,Y,X), f(A,B,C)), A == C, A \== B, A \== X, f(X,Y) =@= f(B,A), f(X,X) \=@= f(A,B)
          term_variables(f(X, g(Y, X)), [A, B]), A-B == X-Y
          msort([f(a,a), g(z), b, 1, 1.0, 0.5, V, f(z), a], L), L == [V, 0.5, 1.0, 1, a, b, f(z), g(z), f(a,a)]
          sort([c,a,c,b], [a,b,c]), keysort([2-x, 1-z, 2-a], [1-z, 2-x, 2-a]), compare(<, 1, a), a @< b
          subsumes_term(f(_), f(a)), \+ subsumes_term(f(a), f(_))
          atom_codes(ab, [97,98]), atom_chars(A, ['1', b]), A == '1b', atom_length('né', 2)
          number_codes(N, [45,52]), N == -4, atom_number('2.5', 2.5), \+ atom_number(x, _), name(M, [55]), M == 7
          atom_concat(s, 1, s1), findall(X+Y, atom_concat(X, Y, ab), [''+ab, a+b, ab+''])
          atomic_list_concat([a,1], '-', 'a-1'), atomic_list_concat(L, ',', 'a,b'), L == [a,b]
          sub_atom(hello, 1, 3, _, ell), term_to_atom(f('A', 1+2), T), T == 'f(\'A\',1+2)'",
    );
}

#[test]
fn lists() {
    assert_all_hold(
        "small(X) :- X < 3.",
        r"findall(X+Y, append(X, Y, [1,2]), [[]+[1,2], [1]+[2], [1,2]+[]]), append([[1],[],[2]], [1,2])
          findall(X, member(X, [a,b,a]), [a,b,a]), findall(X, memberchk(X, [a,b]), [a])
          length([a,b], 2), length(L, 2), L = [_,_], once((length(M, N), N > 1)), M = [_,_]
          reverse([1,2,3], [3,2,1]), findall(L, reverse(L, [1,2]), [[2,1]]), last([1,2], 2)
          nth0(0, [a,b], a), nth1(2, [a,b], b), nth(1, [a], a), findall(N, nth1(N, [a,b,a], a), [1,3])
          findall(X-R, select(X, [1,2], R), [1-[2], 2-[1]]), findall(P, permutation([1,2,3], P), Ps), length(Ps, 6)
          delete([a,b,a], a, [b]), subtract([1,2,3], [2], [1,3]), intersection([1,2], [2,3], [2]), union([1,2], [2,3], [1,2,3])
          list_to_set([b,a,b], [b,a]), flatten([a,[b,[],[c]]], [a,b,c]), numlist(2, 4, [2,3,4])
          sum_list([1,2.5], 3.5), max_list([1,3,2], 3), min_list([2,1], 1), avglist([1,2], 1.5)
          include(small, [1,5,2], [1,2]), exclude(small, [1,5,2], [5]), foldl(plus, [1,2,3], 0, 6)
          maplist(succ, [1,2], [2,3]), maplist(plus, [1,2], [3,4], [4,6]), splitlist([a], [b,c], [a,b,c], 1)
          maplist(X, X > 0, [1,2]), maplist(X, Y, Y is 2 * X, [1,2], [2,4])",
    );
}

#[test]
fn a_call_sees_the_clauses_that_there_were_when_it_began() {
    assert_all_hold(
        ":- dynamic n/1, none/0. n(1). n(2).",
        r"\+ none
          forall(n(X), (Y is X + 2, assertz(n(Y)))), findall(X, n(X), [1,2,3,4])
          asserta(n(0)), retract(n(1)), findall(X, n(X), [0,2])
          retractall(n(_)), \+ n(_), retractall(new(_)), \+ new(_)
          assertz((big(X) :- n(X), X > 1)), findall(X, big(X), [2]), clause(big(3), (n(3), 3 > 1))
          global_set(k, f(1)), global_get(k, f(1))
          findall(X, n(X), [1,2])",
    );
}

#[test]
fn grammar_rules_and_b_prologs_forms() {
    assert_all_hold(
        r#"digits([D|Ds]) --> [D], { integer(D) }, !, digits(Ds).
           digits([]) --> [].
           ab --> "a", ( "b" ; \+ "c" ).
           kind(f(_), K) => K = compound.
           kind(X, K), var(X) => K = unbound."#,
        r#"phrase(digits(Ds), [1,2,x], Rest), Ds-Rest == [1,2]-[x]
           phrase(ab, "ab"), phrase(ab, "a"), \+ phrase(ab, "ac", _)
           kind(f(1), compound), findall(K, kind(_, K), [unbound])
           foreach(X in 1..3, X < 4), \+ foreach(X in [1,5], X < 4)
           L @= [X-Y : X in 1..2, Y in [a,b], X-Y \== 1-b], L == [1-a, 2-a, 2-b]"#,
    );
}

#[test]
fn a_programs_own_predicate_replaces_the_librarys_in_the_program_alone() {
    assert_all_hold(
        "append(_, _, mine). length(_, long).",
        "append(a, b, mine), length([], long), union([1], [2], [1,2])",
    );
}

#[test]
fn long_lists_and_deep_terms_need_no_call_stack() {
    let mut prover = load(
        "nest(0, T, T). nest(N, T, Whole) :- N > 0, M is N - 1, nest(M, f(T, N), Whole).
         count([], 0). count([_|Xs], N) :- count(Xs, M), N is M + 1.",
    );
    assert_prob(
        &mut prover,
        "numlist(1, 100000, L), reverse(L, R), msort(R, L), count(L, 100000)",
        1.0,
    );
    assert_prob(
        &mut prover,
        "nest(100000, _, T), copy_term(T, U), T = U, T == U, assertz(deep(T)), deep(U)",
        1.0,
    );
}
