(** A theorem from several certificates. The kernel checks each on its own, from its givens, so the runs may take
    place in any order and at the same time. Then it links them. *)
From Qgt Require Import Check Decode.

Definition follows (givens claims : list fact) : Prop := Forall true_fact givens -> Forall true_fact claims.

Lemma follows_by data givens claims :
  match check givens (decode data) with
  | Accepted offered _ => forallb (implied offered) claims
  | Rejected _ => false
  end = true -> follows givens claims.
Proof.
  generalize (check_sound givens (decode data)). destruct (check _ _) as [offered conclusions|]; [|discriminate].
  intros Sound Claims Givens. exact (all_implied_sound _ _ (proj1 (Sound _ _ Givens eq_refl)) Claims).
Qed.

Inductive piece := Piece (givens claims : list fact) (holds : follows givens claims).

(** Adds the claims of each piece in turn, if what is known by then implies its givens. *)
Fixpoint link (known : list fact) (pieces : list piece) : list fact :=
  match pieces with
  | [] => known
  | Piece givens claims _ :: later => link (if forallb (implied known) givens then claims ++ known else known) later
  end.

Lemma link_sound pieces : forall known, Forall true_fact known -> Forall true_fact (link known pieces).
Proof.
  induction pieces as [|[givens claims Holds] later IH]; intros known Known; [easy|]. apply IH.
  destruct (forallb _ _) eqn:E; [|easy]. apply Forall_app. split; [exact (Holds (all_implied_sound _ _ Known E))|easy].
Qed.

Lemma threshold_by pieces k a :
  forallb (implied (link [] pieces)) (threshold_facts k [N.of_nat a]) = true -> threshold k a.
Proof.
  intros H%(all_implied_sound _ _ (link_sound _ _ (Forall_nil _))).
  rewrite (plus_n_O k), <- (Nat2N.id a). exact (threshold_facts_sound _ _ H O _ eq_refl).
Qed.
