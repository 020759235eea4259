(** What the checker's conclusions say, in the terms of [Game.v].
    A reader of the extracted checker's output needs this file too. The kernel's theorems do not mention it. *)
From Coq Require Import List NArith.
From Qgt Require Import Game Options.

Inductive subject := Clique (n : N) | State (parts : list (N * N)).

Definition graph_of (h : subject) : graph :=
  match h with
  | Clique n => clique (N.to_nat n)
  | State parts => bicliques 0 (map (fun p => (N.to_nat (fst p), N.to_nat (snd p))) parts)
  end.

(** The statement of a [yes] or [no] step. *)
Record fact := Fact { verdict : bool; budget : nat; about : subject }.

Definition true_fact (f : fact) : Prop :=
  if verdict f then solvable (budget f) (graph_of (about f)) else ~ solvable (budget f) (graph_of (about f)).

(** A first test is good in [k] if it leaves only children that are solvable in one test fewer. *)
Definition good (k : nat) (h : subject) (t : test) : Prop :=
  k >= 1 /\ forall j, solvable (k - 1) (child t j (graph_of h)).

(** How many of the [n] vertices from [v] on are in the test. *)
Definition tested (t : test) (v : nat) (n : N) : N := N.of_nat (length (filter t (seq v (N.to_nat n)))).

(** The cut that a test makes of the parts on the vertices from [v] on. *)
Fixpoint cut_of (t : test) (v : nat) (parts : list (N * N)) : cut :=
  match parts with
  | nil => nil
  | (n, m) :: rest =>
      let a := tested t v n in
      let b := tested t (v + N.to_nat n) m in
      Pick a b (n - a) (m - b) :: cut_of t (v + N.to_nat n + N.to_nat m) rest
  end.

Inductive conclusion :=
| Claim (f : fact)
(** [cells] lists n(k,m) from m = [first] on. If it is [closed], there is no cell past its end. *)
| Frontier (k : nat) (first : N) (cells : list N) (closed : bool)
(** A(0), A(1), ... *)
| Thresholds (sizes : list N)
(** The good first tests, with one leader for each class. *)
| GoodCuts (k : nat) (parts : list (N * N)) (leaders : list cut)
| GoodSizes (k : nat) (n : N) (leaders : list N).

Definition true_conclusion (c : conclusion) : Prop :=
  match c with
  | Claim f => true_fact f
  | Frontier k first cells closed =>
      (forall i cell, nth_error cells i = Some cell ->
         forall n, solvable k (biclique n (N.to_nat first + i)) <-> n <= N.to_nat cell) /\
      (closed = true -> forall n m, N.to_nat first + length cells <= m <= n -> ~ solvable k (biclique n m))
  | Thresholds sizes => forall k size, nth_error sizes k = Some size -> threshold k (N.to_nat size)
  | GoodCuts k parts leaders =>
      (forall t, good k (State parts) t <-> Exists (same_class (cut_of t 0 parts)) leaders) /\
      Forall (fun c => map whole c = parts) leaders /\ ForallOrdPairs (fun c c' => ~ same_class c c') leaders
  | GoodSizes k n leaders =>
      (forall t, good k (Clique n) t <-> In (N.max (tested t 0 n) (n - tested t 0 n)) leaders) /\
      Forall (fun a => n - a <= a <= n)%N leaders /\ NoDup leaders
  end.
