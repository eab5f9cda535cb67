% Lists.

append([], Back, Back).
append([X|Front], Back, [X|Whole]) :- append(Front, Back, Whole).

append([], []).
append([List|Lists], Whole) :- append(List, Rest, Whole), append(Lists, Rest).

append(A, B, C, Whole) :- append(A, Rest, Whole), append(B, C, Rest).

% Looking one item ahead leaves no choice point at the last.
member(X, [Item|Items]) :- '$member'(Items, Item, X).

'$member'(_, X, X).
'$member'([Item|Items], _, X) :- '$member'(Items, Item, X).

memberchk(X, List) :- member(X, List), !.
membchk(X, List) :- member(Item, List), Item == X, !.

length(List, Length) :-
    '$skip_list'(List, Known, Tail),
    (   Tail == [] -> Length = Known
    ;   nonvar(Tail) -> '$error'(['expected a list, found ', q(List)])
    ;   var(Length) -> '$lengthen'(Tail, Known, Length)
    ;   '$must_be_integer'(Length), Missing is Length - Known, Missing >= 0, '$fill'(Missing, Tail)
    ).

'$lengthen'([], Length, Length).
'$lengthen'([_|Tail], Known, Length) :- Next is Known + 1, '$lengthen'(Tail, Next, Length).

'$fill'(N, List) :- N =:= 0 -> List = [] ; List = [_|Tail], M is N - 1, '$fill'(M, Tail).

reverse(List, Reversed) :- '$reverse'(List, Reversed, [], Reversed).

% The second argument only counts, so that the search ends whichever list is given.
'$reverse'([], [], Reversed, Reversed).
'$reverse'([X|Xs], [_|Count], Seen, Reversed) :- '$reverse'(Xs, Count, [X|Seen], Reversed).

nth0(N, List, X) :- '$nth'(N, 0, List, X).
nth1(N, List, X) :- '$nth'(N, 1, List, X).
nth(N, List, X) :- '$nth'(N, 1, List, X).

'$nth'(N, First, List, X) :-
    (   var(N) -> '$find_nth'(List, First, N, X)
    ;   '$must_be_integer'(N), Skip is N - First, Skip >= 0, '$take_nth'(Skip, List, X)
    ).

'$take_nth'(Skip, [Item|Items], X) :-
    ( Skip =:= 0 -> X = Item ; Left is Skip - 1, '$take_nth'(Left, Items, X) ).

'$find_nth'([X|_], N, N, X).
'$find_nth'([_|Items], At, N, X) :- Next is At + 1, '$find_nth'(Items, Next, N, X).

last([Item|Items], Last) :- '$last'(Items, Item, Last).

'$last'([], Last, Last).
'$last'([Item|Items], _, Last) :- '$last'(Items, Item, Last).

nextto(X, Y, List) :- append(_, [X, Y|_], List).

select(X, [X|Rest], Rest).
select(X, [Item|Items], [Item|Rest]) :- select(X, Items, Rest).

select(X, [X|Rest], Y, [Y|Rest]).
select(X, [Item|Xs], Y, [Item|Ys]) :- select(X, Xs, Y, Ys).

selectchk(X, List, Rest) :- select(X, List, Rest), !.

permutation(List, Permuted) :- same_length(List, Permuted), '$permute'(List, Permuted).

'$permute'([], []).
'$permute'(List, [X|Xs]) :- select(X, List, Rest), '$permute'(Rest, Xs).

splitlist(Front, Back, List, Length) :- length(Front, Length), append(Front, Back, List).

same_length([], []).
same_length([_|Xs], [_|Ys]) :- same_length(Xs, Ys).

delete(List, X, Rest) :- include(\=(X), List, Rest).
subtract(List, Unwanted, Rest) :- exclude('$within'(Unwanted), List, Rest).
intersection(List, Other, Common) :- include('$within'(Other), List, Common).
union(List, Other, Both) :- subtract(List, Other, New), append(New, Other, Both).
subset(Part, Whole) :- maplist('$within'(Whole), Part).

'$within'(List, X) :- memberchk(X, List).

list_to_set([], []).
list_to_set([X|Xs], [X|Set]) :- exclude(==(X), Xs, Others), list_to_set(Others, Set).

flatten(Nested, Flat) :- '$flatten'(Nested, Items, []), Flat = Items.

'$flatten'(Term, Items, Tail) :-
    (   Term == [] -> Items = Tail
    ;   nonvar(Term), Term = [X|Xs] -> '$flatten'(X, Items, Middle), '$flatten'(Xs, Middle, Tail)
    ;   Items = [Term|Tail]
    ).

numlist(Low, High, List) :- findall(N, between(Low, High, N), List), List \== [].

sum_list(List, Sum) :- '$sum'(List, 0, Sum).
sumlist(List, Sum) :- '$sum'(List, 0, Sum).
max_list([X|Xs], Max) :- foldl('$max', Xs, X, Max).
min_list([X|Xs], Min) :- foldl('$min', Xs, X, Min).
maxlist(List, Max) :- max_list(List, Max).
minlist(List, Min) :- min_list(List, Min).
avglist(List, Mean) :- sum_list(List, Sum), length(List, Length), Mean is Sum / Length.
max_member(Max, List) :- sort(List, Sorted), last(Sorted, Max).
min_member(Min, List) :- sort(List, [Min|_]).

'$sum'([], Sum, Sum).
'$sum'([X|Xs], Before, Sum) :- After is Before + X, '$sum'(Xs, After, Sum).

'$max'(X, Y, Max) :- Max is max(X, Y).
'$min'(X, Y, Min) :- Min is min(X, Y).

pairs_keys_values([], [], []).
pairs_keys_values([K-V|Pairs], [K|Ks], [V|Vs]) :- pairs_keys_values(Pairs, Ks, Vs).
pairs_keys(Pairs, Keys) :- pairs_keys_values(Pairs, Keys, _).
pairs_values(Pairs, Values) :- pairs_keys_values(Pairs, _, Values).

include(G, List, In) :- partition(G, List, In, _).
exclude(G, List, Out) :- partition(G, List, _, Out).

partition(_, [], [], []).
partition(G, [X|Xs], In, Out) :-
    ( call(G, X) -> In = [X|Ins], Out = Outs ; In = Ins, Out = [X|Outs] ),
    partition(G, Xs, Ins, Outs).

foldl(_, [], Result, Result).
foldl(G, [X|Xs], Before, Result) :- call(G, X, Before, After), foldl(G, Xs, After, Result).

% PRISM's own maplist/3, /5 and /7 take patterns, a goal and then the lists. They are told from
% the usual forms by the goal, which stands where those have a list.
maplist(_, []).
maplist(G, [X|Xs]) :- call(G, X), maplist(G, Xs).

maplist(A, B, C) :-
    ( '$is_goal'(B) -> '$map'('$instance'(A-B), C, _) ; '$map'(A, B, C) ).

maplist(_, [], [], []).
maplist(G, [X|Xs], [Y|Ys], [Z|Zs]) :- call(G, X, Y, Z), maplist(G, Xs, Ys, Zs).

maplist(A, B, C, D, E) :-
    ( '$is_goal'(C) -> '$map'('$instance'(A-B-C, _), D, E) ; '$map'(A, B, C, D, E) ).

maplist(X, Y, Z, G, Xs, Ys, Zs) :- maplist('$instance'(X-Y-Z-G, _), Xs, Ys, Zs).

'$is_goal'(G) :- callable(G), G \= [], G \= [_|_].

'$instance'(Pattern, X, _) :- copy_term(Pattern, X-G), call(G).
'$instance'(Pattern, _, X, Y) :- copy_term(Pattern, X-Y-G), call(G).
'$instance'(Pattern, _, X, Y, Z) :- copy_term(Pattern, X-Y-Z-G), call(G).

'$map'(_, [], []).
'$map'(G, [X|Xs], [Y|Ys]) :- call(G, X, Y), '$map'(G, Xs, Ys).

'$map'(_, [], [], [], []).
'$map'(G, [W|Ws], [X|Xs], [Y|Ys], [Z|Zs]) :- call(G, W, X, Y, Z), '$map'(G, Ws, Xs, Ys, Zs).
