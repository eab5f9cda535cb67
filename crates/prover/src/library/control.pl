% Calling goals that are built while the program runs, and finding all their solutions.

call(G) :- '$apply'(G).
call(G, A) :- '$apply'(G, A).
call(G, A, B) :- '$apply'(G, A, B).
call(G, A, B, C) :- '$apply'(G, A, B, C).
call(G, A, B, C, D) :- '$apply'(G, A, B, C, D).
call(G, A, B, C, D, E) :- '$apply'(G, A, B, C, D, E).
call(G, A, B, C, D, E, F) :- '$apply'(G, A, B, C, D, E, F).
call(G, A, B, C, D, E, F, H) :- '$apply'(G, A, B, C, D, E, F, H).

% In a body these goals are instructions. The clauses are for call/N.
true.
(!).
fail :- fail.
X = Y :- X = Y.
X is Y :- X is Y.
X =:= Y :- X =:= Y.
X =\= Y :- X =\= Y.
X < Y :- X < Y.
X > Y :- X > Y.
X =< Y :- X =< Y.
X >= Y :- X >= Y.
msw(Switch, Value) :- msw(Switch, Value).
\+ G :- \+ call(G).
(A, B) :- '$barrier'(Cut), '$solve'((A, B), Cut).
(A ; B) :- '$barrier'(Cut), '$solve'((A ; B), Cut).
(A -> B) :- call(A) -> call(B).
(A *-> B) :- call(A) *-> call(B).

'$solve'(G, Cut) :-
    (   var(G) -> call(G)
    ;   G == ! -> '$cut'(Cut)
    ;   G = (A, B) -> '$solve'(A, Cut), '$solve'(B, Cut)
    ;   G = (A ; B) -> '$either'(A, B, Cut)
    ;   G = (A -> B) -> ( call(A) -> '$solve'(B, Cut) )
    ;   call(G)
    ).

'$either'(A, B, Cut) :-
    (   nonvar(A), A = (If -> Then) -> ( call(If) -> '$solve'(Then, Cut) ; '$solve'(B, Cut) )
    ;   nonvar(A), A = (If *-> Then) -> ( call(If) *-> '$solve'(Then, Cut) ; '$solve'(B, Cut) )
    ;   ( '$solve'(A, Cut) ; '$solve'(B, Cut) )
    ).

false :- fail.
otherwise.
not(G) :- \+ call(G).
once(G) :- call(G), !.
ignore(G) :- call(G) -> true ; true.
forall(Generator, Test) :- \+ ( call(Generator), \+ call(Test) ).
_ ^ G :- call(G).
repeat.
repeat :- repeat.
throw(Ball) :- '$error'(['the program throws ', q(Ball)]).

% An error always ends the search, so there is nothing to recover from.
catch(G, _, _) :- call(G).

findall(Template, G, Found) :-
    '$barrier'(Cut),
    '$open_bag',
    ( call(G), '$collect'(Cut, Template), fail ; '$close_bag'(Found) ).

findall(Template, G, Found, Tail) :- findall(Template, G, Front), append(Front, Tail, Found).

bagof(Template, Quantified, Bag) :-
    '$unquantify'(Quantified, G, Hidden),
    '$other_variables'(G, Template-Hidden, Witness),
    findall(Witness-Template, G, Pairs),
    keysort(Pairs, Sorted),
    '$pick_group'(Sorted, Witness, Bag).

setof(Template, G, Set) :- bagof(Template, G, Bag), sort(Bag, Set).

'$unquantify'(Quantified, G, Hidden) :-
    (   nonvar(Quantified), Quantified = V ^ Inner
    ->  Hidden = [V|More], '$unquantify'(Inner, G, More)
    ;   G = Quantified, Hidden = []
    ).

% The variables of Term that are not in Excluded.
'$other_variables'(Term, Excluded, Others) :-
    term_variables(Excluded, First),
    term_variables(First-Term, All),
    append(First, Others, All).

'$pick_group'([Key-Value|Pairs], Witness, Bag) :-
    '$same_key'(Pairs, Key, Values, Rest),
    ( Witness-Bag = Key-[Value|Values] ; '$pick_group'(Rest, Witness, Bag) ).

'$same_key'(Pairs, Key, Values, Rest) :-
    (   Pairs = [Other-Value|More], Other =@= Key
    ->  Other = Key, Values = [Value|Later], '$same_key'(More, Key, Later, Rest)
    ;   Values = [], Rest = Pairs
    ).

aggregate_all(count, G, Count) :- findall(x, G, Xs), length(Xs, Count).
aggregate_all(sum(X), G, Sum) :- findall(X, G, Xs), sum_list(Xs, Sum).
aggregate_all(max(X), G, Max) :- findall(X, G, Xs), max_list(Xs, Max).
aggregate_all(min(X), G, Min) :- findall(X, G, Xs), min_list(Xs, Min).
aggregate_all(bag(X), G, Bag) :- findall(X, G, Bag).
aggregate_all(set(X), G, Set) :- findall(X, G, Xs), sort(Xs, Set).

between(Low, High, X) :-
    '$must_be_integer'(Low),
    (   ( High == inf ; High == infinite ) -> Last = 9223372036854775807
    ;   '$must_be_integer'(High), Last = High
    ),
    (   var(X) -> Low =< Last, '$count'(Low, Last, X)
    ;   '$must_be_integer'(X), Low =< X, X =< Last
    ).

'$count'(N, Last, X) :-
    (   N =:= Last -> X = N
    ;   ( X = N ; Next is N + 1, '$count'(Next, Last, X) )
    ).

'$must_be_integer'(X) :- integer(X) -> true ; '$error'(['expected an integer, found ', q(X)]).

succ(X, Y) :-
    (   var(X) -> '$must_be_integer'(Y), Y > 0, X is Y - 1
    ;   '$must_be_integer'(X), Y is X + 1
    ).

plus(X, Y, Z) :- var(X) -> X is Z - Y ; var(Y) -> Y is Z - X ; Z is X + Y.

% The database.

clause(Head, Body) :- '$clause'(Head, Body, _).

retract(Clause) :-
    ( nonvar(Clause), Clause = (Head :- Body) -> true ; Head = Clause, Body = true ),
    '$clause'(Head, Body, Number),
    '$erase'(Number).

retractall(Head) :-
    (   '$cursor'(Head, _) -> \+ ( '$clause'(Head, _, Number), '$erase'(Number), fail )
    ;   functor(Head, Name, Arity), dynamic(Name/Arity)
    ).

abolish(Name/Arity) :- functor(Head, Name, Arity), retractall(Head).

current_predicate(Name/Arity) :- functor(Head, Name, Arity), \+ \+ clause(Head, _).

'$clause'(Head, Body, Number) :- '$cursor'(Head, Cursor), '$clause'(Cursor, Head, Body, Number).

'$clause'(Cursor, Head, Body, Number) :-
    '$advance'(Head, Cursor, Found, Rest),
    ( Found = Number-(Head :- Body) ; '$clause'(Rest, Head, Body, Number) ).

global_set(Name, Value) :- retractall('$global'(Name, _)), assertz('$global'(Name, Value)).
global_get(Name, Value) :- clause('$global'(Name, Value), true).
nb_setval(Name, Value) :- global_set(Name, Value).
nb_getval(Name, Value) :- global_get(Name, Value).

% Standard output holds the results, so a program's own printing is dropped.
nl.
nl(_).
tab(_).
write(_).
write(_, _).
writeln(_).
writeq(_).
print_message(_, _).
portray_clause(_).
format(_, _, _).
write_canonical(_).
print(_).
format(_).
format(_, _).
flush_output.

% A directive may end a batch run, or set up another Prolog.
halt :- '$loading' -> true ; '$error'(['the program calls halt/0']).

set_prolog_flag(Flag, Value) :-
    (   memberchk(Flag-Fixed, [double_quotes-codes, occurs_check-false]), Value \== Fixed
    ->  '$error'(['the flag ', q(Flag), ' is always ', q(Fixed)])
    ;   true
    ).
