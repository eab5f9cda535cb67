% PRISM's switches. The program's values/2 and values/3 clauses are held as '$values'/3.

% Makes a ground switch from its first declaration, unless it has been made. Fails without one.
'$known'(Switch) :-
    (   '$switch'(Switch, _) -> true
    ;   '$values'(Switch, Values, Options)
    ->  '$new_switch'(Switch, Values), '$options'(Options, Switch)
    ).

'$declare'(Switch) :-
    (   var(Switch) -> '$error'(['the name of the switch is unbound'])
    ;   \+ ground(Switch) -> '$error'(['the name of the switch ', q(Switch), ' has an unbound variable'])
    ;   '$known'(Switch) -> true
    ;   '$error'(['the switch ', q(Switch), ' is not declared: no values/2 clause matches it'])
    ).

'$options'(Options, Switch) :-
    (   Options == true -> true
    ;   var(Options) -> '$set_switch'(Switch, Options)
    ;   Options = (First, Rest) -> '$options'(First, Switch), '$options'(Rest, Switch)
    ;   Options = set@Distribution -> '$set'(Switch, Distribution)
    ;   Options = fix@Distribution -> '$set'(Switch, Distribution), '$fix_switch'(Switch, true)
    ;   Options = Prior@_, memberchk(Prior, [a, d, h, set_a, set_d, set_h, fix_a, fix_d, fix_h]) -> true
    ;   '$set'(Switch, Options)
    ).

'$set'(Switch, Distribution) :-
    (   '$set_switch'(Switch, Distribution) -> true
    ;   '$warn'(['the switch ', q(Switch), ' is fixed, and keeps its probabilities'])
    ).

% The machine calls this for a switch that it does not have yet.
'$msw'(Switch, Value) :- '$declare'(Switch), '$settle_switch'(Switch), msw(Switch, Value).

get_values(Switch, Values) :-
    (   ground(Switch) -> '$known'(Switch), '$switch'(Switch, Values)
    ;   '$values'(Switch, Declared, _), expand_values(Declared, Values)
    ).

get_values1(Switch, Values) :- '$declare'(Switch), '$switch'(Switch, Values).
values(Switch, Values) :- get_values(Switch, Values).
values_x(Switch, Values) :- get_values(Switch, Values).
values(Switch, Values, Options) :- '$values'(Switch, Declared, Options), expand_values(Declared, Values).

set_sw(Switch) :- set_sw(Switch, default).
set_sw(Switch, Distribution) :- '$declare'(Switch), '$changed', '$set'(Switch, Distribution).

set_sw_all :- set_sw_all(_, default).
set_sw_all(Pattern) :- set_sw_all(Pattern, default).
set_sw_all(Pattern, Distribution) :- forall('$made'(Pattern), set_sw(Pattern, Distribution)).

fix_sw(Switch, Distribution) :- unfix_sw(Switch), set_sw(Switch, Distribution), fix_sw(Switch).
fix_sw(Switches) :- '$fix'(Switches, true).
unfix_sw(Switches) :- '$fix'(Switches, false).

'$fix'(Switches, Fixed) :-
    '$changed',
    ( is_list(Switches) -> Patterns = Switches ; Patterns = [Switches] ),
    \+ ( member(Switch, Patterns), '$made'(Switch), '$fix_switch'(Switch, Fixed), fail ).

% A ground switch that is declared, or each match of a pattern among those that have been used.
'$made'(Switch) :- ground(Switch) -> '$known'(Switch) ; '$switches'(Made), member(Switch, Made).

get_sw(switch(Switch, Status, Values, Probabilities)) :- get_sw(Switch, Status, Values, Probabilities).
get_sw(Switch, [Status, Values, Probabilities]) :- get_sw(Switch, Status, Values, Probabilities).
get_sw(Switch, Status, Values, Probabilities) :-
    '$made'(Switch),
    '$settle_switch'(Switch),
    '$read_switch'(Switch, Status, Values, Probabilities).

get_prism_flag(Name, Value) :-
    (   '$flag'(Name, Set) -> Value = Set
    ;   memberchk(Name-Default, [error_on_cycle-off, error_on_invalid_distribution-on, default_sw-uniform])
    ->  Value = Default
    ;   '$error'(['the flag ', q(Name), ' has not been set'])
    ).

% PRISM's tracing calls the goal.
write_call(G) :- call(G).
write_call(_, G) :- call(G).
'??'(G) :- call(G).
'??*'(G) :- call(G).
'??>'(G) :- call(G).
'??<'(G) :- call(G).
'??+'(G) :- call(G).
'??-'(G) :- call(G).
disable_write_call.

% Priors and seeds concern learning and sampling alone, and change no probability.
random_set_seed(_).
set_seed(_).
set_sw_a(_).
set_sw_a(_, _).
set_sw_d(_).
set_sw_d(_, _).
set_sw_h(_).
set_sw_h(_, _).
set_sw_all_a(_, _).
set_sw_all_d(_, _).
set_sw_all_h(_, _).
fix_sw_a(_, _).
fix_sw_d(_, _).
fix_sw_h(_, _).

% These only print. A directive may call them, but as a goal they would seem to be certain.
show_sw :- '$prints'(show_sw/0).
show_sw(_) :- '$prints'(show_sw/1).
show_values :- '$prints'(show_values/0).
show_prism_flags :- '$prints'(show_prism_flags/0).
prob(_) :- '$prints'(prob/1).
probf(_) :- '$prints'(probf/1).
lin_prob(_) :- '$prints'(lin_prob/1).
viterbi(_) :- '$prints'(viterbi/1).
viterbif(_) :- '$prints'(viterbif/1).

'$prints'(Name) :-
    (   '$loading' -> '$warn'([q(Name), ' only prints, and is skipped'])
    ;   '$error'([q(Name), ' is a command of PRISM''s top level; ask for the goal itself'])
    ).
