% Terms and atoms.

X \=@= Y :- \+ X =@= Y.
variant(X, Y) :- X =@= Y.
real(X) :- float(X).

arg(N, Term, Argument) :-
    ( var(N) -> functor(Term, _, Arity), between(1, Arity, N) ; true ),
    '$arg'(N, Term, Argument).

subsumes_term(General, Specific) :-
    \+ \+ ( term_variables(Specific, Before),
            General = Specific,
            term_variables(Before, After),
            Before == After ).

numbervars(Term, First, End) :- term_variables(Term, Vs), foldl('$number', Vs, First, End).

'$number'('$VAR'(N), N, Next) :- Next is N + 1.

char_code(Char, Code) :- atom_codes(Char, [Code]).
atom_length(Atom, Length) :- atom_codes(Atom, Codes), length(Codes, Length).
term2atom(Term, Atom) :- term_to_atom(Term, Atom).
parse_atom(Atom, Term) :- term_to_atom(Term, Atom).

atom_number(Atom, Number) :-
    (   var(Atom) -> number_codes(Number, Codes), atom_codes(Atom, Codes)
    ;   atom_codes(Atom, Codes), name(Read, Codes), number(Read), Number = Read
    ).

atom_concat(Front, Back, Whole) :-
    (   nonvar(Front), nonvar(Back) -> atomic_list_concat([Front, Back], Whole)
    ;   atom_codes(Whole, Codes),
        ( nonvar(Back) -> atom_codes(Back, BackCodes) ; true ),
        ( nonvar(Front) -> atom_codes(Front, FrontCodes) ; true ),
        append(FrontCodes, BackCodes, Codes),
        atom_codes(Front, FrontCodes),
        atom_codes(Back, BackCodes)
    ).

atomic_list_concat(Parts, Whole) :- atomic_list_concat(Parts, '', Whole).

atomic_list_concat(Parts, Separator, Whole) :-
    atom_codes(Separator, Between),
    (   ground(Parts) -> '$join'(Parts, Between, Codes), atom_codes(Joined, Codes), Whole = Joined
    ;   Between == [] -> '$error'(['expected a list of atoms, found ', q(Parts)])
    ;   atom_codes(Whole, Codes), '$split'(Codes, Between, Parts)
    ).

'$join'([], _, []).
'$join'([Part|Parts], Between, Codes) :-
    atom_codes(Part, Own),
    (   Parts == [] -> Codes = Own
    ;   append(Own, Rest, Codes), append(Between, Later, Rest), '$join'(Parts, Between, Later)
    ).

'$split'(Codes, Between, [Part|Parts]) :-
    (   append(Own, Rest, Codes), append(Between, Later, Rest)
    ->  atom_codes(Part, Own), '$split'(Later, Between, Parts)
    ;   atom_codes(Part, Codes), Parts = []
    ).

sub_atom(Atom, Before, Length, After, Part) :-
    atom_codes(Atom, Codes),
    ( nonvar(Part) -> atom_codes(Part, Middle) ; true ),
    append(Front, Rest, Codes),
    length(Front, Before),
    append(Middle, Back, Rest),
    length(Middle, Length),
    length(Back, After),
    atom_codes(Part, Middle).
