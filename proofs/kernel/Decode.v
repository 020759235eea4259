(** Reads a certificate from the machine integers that [extracted/pack.ml] writes.
    Coq loads those far faster than the certificate as a term. Nothing is proved here: whatever comes out is checked. *)
From Coq Require PArray.
From Qgt Require Export Words Certificate.

(** * Words to numbers *)

(** The low bits of an unfinished number, how many there are, and the finished numbers, the latest first. *)
Definition progress := (int * int * list N)%type.

(** A byte has seven bits of a number. The eighth says that more follow. *)
Fixpoint read_bytes (bytes : nat) (w : int) (so_far : progress) : progress :=
  match bytes with
  | O => so_far
  | S bytes' =>
      let '(low, bits, numbers) := so_far in
      let x := (low + (w land 127) << bits)%uint63 in
      read_bytes bytes' (w >> 8)
        (if w land 128 =? 0 then (0, 0, val x :: numbers) else (x, bits + 7, numbers))%uint63
  end.

Definition read_array (so_far : progress) (words : vector) : progress :=
  fold_left (fun so_far i => read_bytes 7 (get words i) so_far) (positions (val (PArray.length words) - 1)) so_far.

Definition numbers (data : list vector) : list N := rev' (snd (fold_left read_array data (0, 0, [])%uint63)).

(** * Numbers to records *)

Definition reader (A : Type) := list N -> A * list N.
Definition done {A} (x : A) : reader A := fun input => (x, input).
Definition next {A B} (f : reader (A -> B)) (argument : reader A) : reader B :=
  fun input => let (g, input) := f input in let (x, input) := argument input in (g x, input).
Local Infix "<*>" := next (at level 50, left associativity).

Definition a_number : reader N := fun input => match input with [] => (0, []) | n :: rest => (n, rest) end.
Definition a_nat := done N.to_nat <*> a_number.
Definition an_id := done N.succ_pos <*> a_number.
Definition a_bool := done (N.eqb 1) <*> a_number.
Definition a_pair {A B} (first : reader A) (second : reader B) := done pair <*> first <*> second.

Fixpoint several {A} (item : reader A) (n : nat) (items : list A) (input : list N) : list A * list N :=
  match n with
  | O => (rev' items, input)
  | S n' => let (x, input) := item input in several item n' (x :: items) input
  end.

Definition a_list {A} (item : reader A) : reader (list A) :=
  fun input => let (n, input) := a_nat input in several item n [] input.

(** A constructor is written as its position in its type, and then its arguments. *)
Definition one_of {A} (first : reader A) (others : list (reader A)) : reader A :=
  fun input => let (n, input) := a_nat input in nth n (first :: others) first input.

Definition a_part := a_pair a_number a_number.
Definition some_terms := a_list (a_pair a_number an_id).
Definition a_subject := one_of (done Clique <*> a_number) [done State <*> a_list a_part].
Definition a_fact := done Fact <*> a_bool <*> a_nat <*> a_subject.

Definition a_yes_rule := one_of (done Edge) [
  done Within <*> an_id;
  done TestState <*> a_list a_part <*> an_id <*> an_id <*> an_id;
  done TestClique <*> a_number <*> an_id <*> an_id <*> an_id;
  done Slots <*> a_list a_number;
  done Blocks <*> an_id <*> an_id].

Definition a_hint := one_of (done HintMixes <*> some_terms <*> some_terms <*> some_terms) [
  done HintSplit <*> an_id;
  done HintMixed <*> an_id;
  done HintPure <*> an_id;
  done HintNo <*> an_id].

Definition a_no_rule := one_of (done Mass) [
  done Stars;
  done Price <*> an_id;
  done Contains <*> an_id;
  done Cuts <*> a_list a_hint;
  done Induction <*> a_list an_id].

Definition a_price_rule := one_of (done PriceStars <*> a_number) [
  done PriceTable <*> a_list (a_pair a_part a_number);
  done PriceSplit <*> some_terms <*> some_terms].

Definition a_conclusion := one_of (done Claim <*> a_fact) [
  done Frontier <*> a_nat <*> a_number <*> a_list a_number <*> a_bool;
  done Thresholds <*> a_list a_number].

Definition some_tests {T} (a_test : reader T) := a_list (done Listed <*> a_test <*> an_id <*> an_id <*> an_id).

Definition a_test_list := one_of (done ListCuts <*> a_list a_part <*> some_tests (a_list a_part) <*> a_list a_hint) [
  done ListSizes <*> a_number <*> some_tests a_number <*> a_list an_id].

Definition a_record := one_of (done Yes <*> an_id <*> a_nat <*> a_subject <*> a_yes_rule) [
  done No <*> an_id <*> a_nat <*> a_subject <*> a_no_rule;
  done Given <*> an_id <*> a_fact;
  done Priced <*> an_id <*> a_nat <*> a_price_rule <*> a_part;
  done Limits <*> a_nat <*> a_list an_id;
  done Conclude <*> a_conclusion <*> a_list an_id;
  done Good <*> a_nat <*> a_test_list].

Definition decode (data : list vector) : certificate :=
  fst ((done Certificate <*> a_list (a_list a_number) <*> a_list a_record) (numbers data)).
