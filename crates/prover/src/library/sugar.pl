% Grammar rules, and B-Prolog's matching clauses, loops and list comprehensions.

'$add_rule'((Left --> Body)) :-
    (   Left = (Name, Pushed)
    ->  '$rule_body'(Body, S0, S1, First), '$rule_body'(Pushed, S, S1, Then), Goals = (First, Then)
    ;   Name = Left, '$rule_body'(Body, S0, S, Goals)
    ),
    '$nonterminal'(Name, S0, S, Head),
    assertz((Head :- Goals)).
'$add_rule'((Left => Body)) :- '$add_rule'((Left ?=> !, Body)).
'$add_rule'((Left ?=> Body)) :-
    ( Left = (Pattern, Guard) -> true ; Pattern = Left, Guard = true ),
    functor(Pattern, Name, Arity),
    functor(Head, Name, Arity),
    assertz((Head :- subsumes_term(Pattern, Head), Pattern = Head, Guard, Body)).

'$rule_body'(Body, S0, S, Goal) :-
    (   var(Body) -> Goal = phrase(Body, S0, S)
    ;   '$rule_part'(Body, S0, S, Part) -> Goal = Part
    ;   '$nonterminal'(Body, S0, S, Goal)
    ).

'$rule_part'((A, B), S0, S, (G, H)) :- '$rule_body'(A, S0, S1, G), '$rule_body'(B, S1, S, H).
'$rule_part'((A ; B), S0, S, (G ; H)) :- '$rule_body'(A, S0, S, G), '$rule_body'(B, S0, S, H).
'$rule_part'((A -> B), S0, S, (G -> H)) :- '$rule_body'(A, S0, S1, G), '$rule_body'(B, S1, S, H).
'$rule_part'(\+ A, S0, S, (\+ G, S0 = S)) :- '$rule_body'(A, S0, _, G).
'$rule_part'({G}, S0, S, (G, S0 = S)).
'$rule_part'(!, S0, S, (!, S0 = S)).
'$rule_part'([], S0, S, S0 = S).
'$rule_part'([Word|Words], S0, S, S0 = [Word|Rest]) :-
    ( is_list(Words) -> append(Words, S, Rest) ; '$error'(['expected a list, found ', q([Word|Words])]) ).

'$nonterminal'(Name, S0, S, Goal) :- Name =.. Parts, append(Parts, [S0, S], All), Goal =.. All.

phrase(Body, List) :- phrase(Body, List, []).

phrase(Body, List, Rest) :-
    ( var(Body) -> call(Body) ; '$rule_body'(Body, List, Rest, Goal), call(Goal) ).

% A loop's parts are iterators `X in Range`, lists of local variables, and conditions.
foreach(A, G) :- '$loop'([A], G).
foreach(A, B, G) :- '$loop'([A, B], G).
foreach(A, B, C, G) :- '$loop'([A, B, C], G).
foreach(A, B, C, D, G) :- '$loop'([A, B, C, D], G).
foreach(A, B, C, D, E, G) :- '$loop'([A, B, C, D, E], G).

'$loop'([], G) :- call(G).
'$loop'([Part|Parts], G) :-
    (   Part = (X in Range)
    ->  '$range'(Range, Items),
        '$locals'(Parts, Locals),
        '$other_variables'(Parts-G, X-Locals, Shared),
        maplist('$iteration'(Shared, X-Parts-G), Items)
    ;   is_list(Part) -> '$loop'(Parts, G)
    ;   call(Part) -> '$loop'(Parts, G)
    ;   true
    ).

'$iteration'(Shared, Body, Item) :- copy_term(Shared-Body, Shared-(Item-Parts-G)), '$loop'(Parts, G).

'$locals'([], []).
'$locals'([Part|Parts], [Own|Locals]) :-
    ( Part = (Own in _) -> true ; is_list(Part) -> Own = Part ; Own = [] ),
    '$locals'(Parts, Locals).

'$range'(Range, Items) :-
    (   is_list(Range) -> Items = Range
    ;   nonvar(Range), Range = Start..Last
    ->  ( nonvar(Start), Start = First..Step -> true ; First = Start, Step = 1 ),
        Count is (Last - First) div Step,
        findall(N, ( between(0, Count, K), N is First + K * Step ), Items)
    ;   '$error'(['expected a list or a range, found ', q(Range)])
    ).

X in Range :- '$range'(Range, Items), member(X, Items).

Left @= Right :- '$comprehend'(Left, Value), '$comprehend'(Right, Value).

'$comprehend'(Term, Value) :-
    (   nonvar(Term), Term = [First|Parts], nonvar(First), First = (Item : X in Range)
    ->  findall(Item, '$generate'([X in Range|Parts]), Value)
    ;   Value = Term
    ).

'$generate'([]).
'$generate'([Part|Parts]) :-
    ( is_list(Part) -> true ; Part = (X in Range) -> X in Range ; once(Part) ),
    '$generate'(Parts).
