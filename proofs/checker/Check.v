(** The checker, and the theorem that whatever it accepts is true. *)
From Coq Require Import Arith.
From Qgt Require Export Good Conclusions.

(** What the records so far have established. *)
Record ledger := Ledger {
  steps : facts;
  prices : Map.t priced;
  limits_at : nat -> limits;
  (** The facts on which the givens of later files may rest. *)
  offers : list fact;
  concluded : list conclusion;
}.

Definition is_offered (f : fact) : bool := match about f with Clique _ | State [_] => true | _ => false end.

Definition add_fact (G : ledger) (i : step_id) (f : fact) : ledger :=
  Ledger (Map.add i f (steps G)) (prices G) (limits_at G) (if is_offered f then f :: offers G else offers G)
    (concluded G).

Definition add_price (G : ledger) (i : step_id) (f : priced) : ledger :=
  Ledger (steps G) (Map.add i f (prices G)) (limits_at G) (offers G) (concluded G).

Definition add_limits (G : ledger) (k : nat) (L : limits) : ledger :=
  let others := limits_at G in
  Ledger (steps G) (prices G) (fun k' => if (k' =? k)%nat then L else others k') (offers G) (concluded G).

Definition add_conclusion (G : ledger) (c : conclusion) : ledger :=
  Ledger (steps G) (prices G) (limits_at G) (match c with Claim f => f :: offers G | _ => offers G end)
    (c :: concluded G).

(** [earlier] holds the offers of the files that were accepted before this one. *)
Definition check_record (earlier : list fact) (regions : nat -> region) (G : ledger) (r : record) : option ledger :=
  match r with
  | Yes i k h rule => if check_yes (steps G) k h rule then Some (add_fact G i (Fact true k h)) else None
  | No i k h rule =>
      if check_no regions (limits_at G) (steps G) (prices G) k h rule then Some (add_fact G i (Fact false k h)) else None
  | Given i f => if implied earlier f then Some (add_fact G i f) else None
  | Priced i k rule box => do f <- check_price regions (prices G) (limits_at G) k rule box; Some (add_price G i f)
  | Limits k cited => do parts <- traverse (refuted_part (steps G) k) cited; Some (add_limits G k (make_limits parts))
  | Conclude c cited =>
      do known <- cite_all (steps G) cited; if check_conclusion known c then Some (add_conclusion G c) else None
  | Good k tests => do c <- check_good regions (limits_at G) (steps G) (prices G) k tests; Some (add_conclusion G c)
  end.

Inductive answer :=
(** The offers of this file and the earlier ones, and the conclusions of this file. *)
| Accepted (offered : list fact) (conclusions : list conclusion)
(** So many records hold, and the next does not. *)
| Rejected (passed : N).

Fixpoint check_records (earlier : list fact) (regions : nat -> region) (G : ledger) (passed : N) (rs : list record)
    : answer :=
  match rs with
  | [] => Accepted (offers G) (rev' (concluded G))
  | r :: rest =>
      match check_record earlier regions G r with
      | Some G' => check_records earlier regions G' (N.succ passed) rest
      | None => Rejected passed
      end
  end.

Definition no_region : region := make_region [].

Definition check (earlier : list fact) (c : certificate) : answer :=
  let regions := map make_region (outlines c) in
  check_records earlier (fun k => nth k regions no_region)
    (Ledger (Map.empty _) (Map.empty _) (fun _ => no_limits) earlier []) 0 (records c).

(** * Soundness *)

Section Soundness.
  Variables (earlier : list fact) (regions : nat -> region).
  Hypotheses (Earlier : Forall true_fact earlier) (Regions : forall k, sound_region (regions k)).

  Record sound_ledger (G : ledger) : Prop := {
    steps_true : true_facts (steps G);
    prices_sound : sound_prices regions (prices G);
    limits_sound : forall k, sound_limits k (limits_at G k);
    offers_true : Forall true_fact (offers G);
    concluded_true : Forall true_conclusion (concluded G);
  }.

  Lemma add_fact_sound G i f : sound_ledger G -> true_fact f -> sound_ledger (add_fact G i f).
  Proof using.
    intros [] True. split; try assumption; [now apply all_values_add|].
    cbn [add_fact offers]. destruct (is_offered f); auto.
  Qed.

  Lemma add_conclusion_sound G c : sound_ledger G -> true_conclusion c -> sound_ledger (add_conclusion G c).
  Proof using.
    intros [] True. split; try assumption; [|now constructor]. destruct c; [now constructor|assumption..].
  Qed.

  Lemma check_record_sound G r G' : sound_ledger G -> check_record earlier regions G r = Some G' -> sound_ledger G'.
  Proof using Earlier Regions.
    intro Sound. pose proof Sound as [Steps Prices Limits Offers Concluded].
    destruct r as [i k h rule|i k h rule|i f|i k rule box|k cited|c cited|k tests]; cbn [check_record].
    - destruct (check_yes _ _ _ _) eqn:E; intros [= <-].
      apply (add_fact_sound _ _ _ Sound), true_yes, (check_yes_sound _ _ _ _ Steps E).
    - destruct (check_no _ _ _ _ _ _ _) eqn:E; intros [= <-].
      apply (add_fact_sound _ _ _ Sound), true_no, (check_no_sound _ _ _ _ Limits Steps Prices _ _ _ E).
    - destruct (implied _ _) eqn:E; intros [= <-]. apply (add_fact_sound _ _ _ Sound), (implied_sound _ _ Earlier E).
    - destruct (check_price _ _ _ _ _ _) eqn:E; intros [= <-]. split; try assumption.
      apply all_values_add; [exact (check_price_sound _ Regions _ _ _ _ _ _ Prices Limits E)|exact Prices].
    - destruct (traverse _ _) eqn:E; intros [= <-]. split; try assumption. intro k'. cbn [add_limits limits_at].
      destruct (Nat.eqb_spec k' k) as [->|]; [|apply Limits].
      apply make_limits_sound. revert E. apply traverse_all. intros i p. now apply refuted_part_sound.
    - destruct (cite_all _ _) as [known|] eqn:Cited; [|easy].
      destruct (check_conclusion known c) eqn:E; intros [= <-].
      apply (add_conclusion_sound _ _ Sound), (check_conclusion_sound _ _ (cite_all_true _ _ _ Steps Cited) E).
    - destruct (check_good _ _ _ _ _ _) eqn:E; intros [= <-].
      apply (add_conclusion_sound _ _ Sound), (check_good_sound _ _ _ _ Limits Steps Prices _ _ _ E).
  Qed.

  Lemma check_records_sound rs offered conclusions : forall G passed, sound_ledger G ->
    check_records earlier regions G passed rs = Accepted offered conclusions ->
    Forall true_fact offered /\ Forall true_conclusion conclusions.
  Proof using Earlier Regions.
    induction rs as [|r rs IH]; intros G passed Sound; cbn [check_records].
    - intros [= <- <-]. unfold rev'. rewrite <- rev_alt. split; [|apply Forall_rev]; apply Sound.
    - destruct (check_record _ _ _ _) eqn:E; [|easy]. apply IH, (check_record_sound _ _ _ Sound E).
  Qed.
End Soundness.

(** If the offers of the earlier files are true, so are the offers and the conclusions of an accepted file.
    For the first file there are none. *)
Theorem check_sound earlier c offered conclusions :
  Forall true_fact earlier -> check earlier c = Accepted offered conclusions ->
  Forall true_fact offered /\ Forall true_conclusion conclusions.
Proof.
  intro Earlier. apply check_records_sound; [exact Earlier| |].
  - intro k. unfold no_region. rewrite map_nth. apply make_region_sound.
  - split; [apply all_values_empty..|exact no_limits_sound|exact Earlier|constructor].
Qed.
