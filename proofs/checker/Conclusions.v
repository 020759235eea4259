(** A conclusion follows from a list of facts: the two sides of each of its cells. *)
From Qgt Require Export Inside.

Definition on_part (verdict : bool) (k : nat) (n m : N) : fact := Fact verdict k (State [(n, m)]).

Fixpoint frontier_facts (k : nat) (m : N) (cells : list N) (closed : bool) : list fact :=
  match cells with
  | [] => if closed then [on_part false k m m] else []
  | n :: rest => on_part true k n m :: on_part false k (n + 1) m :: frontier_facts k (m + 1) rest closed
  end.

Fixpoint threshold_facts (k : nat) (sizes : list N) : list fact :=
  match sizes with
  | [] => []
  | n :: rest => Fact true k (Clique n) :: Fact false k (Clique (n + 1)) :: threshold_facts (S k) rest
  end.

Lemma solvable_biclique k n m : solvable k (biclique n m) <-> wins k [(N.of_nat n, N.of_nat m)].
Proof. rewrite <- solvable_state. cbn [unary map fst snd]. now rewrite !Nat2N.id. Qed.

Lemma frontier_facts_sound k closed cells : forall first,
  Forall true_fact (frontier_facts k first cells closed) -> true_conclusion (Frontier k first cells closed).
Proof.
  induction cells as [|cell cells IH]; intro first; cbn [frontier_facts].
  - intro H. split; [now intros [|i]|]. intros -> n m L W%solvable_biclique.
    apply Forall_inv, true_no in H. apply H. revert W. apply wins_embeds, embeds_fit; lia.
  - intros [Yes%true_yes [No%true_no [Cells End]%IH]%Forall_cons_iff]%Forall_cons_iff. split.
    + intros [|i] cell' E n.
      * injection E as <-. rewrite solvable_biclique. split.
        -- intro W. destruct (N.le_gt_cases (N.of_nat n) cell); [lia|].
           destruct No. revert W. apply wins_embeds, embeds_fit; lia.
        -- intro L. revert Yes. apply wins_embeds, embeds_fit; lia.
      * replace (N.to_nat first + S i)%nat with (N.to_nat (first + 1) + i)%nat by lia. now apply Cells.
    + intros Closed n m L. apply (End Closed). cbn [length] in L. lia.
Qed.

Lemma threshold_facts_sound sizes : forall first, Forall true_fact (threshold_facts first sizes) ->
  forall i size, nth_error sizes i = Some size -> threshold (first + i) (N.to_nat size).
Proof.
  induction sizes as [|a sizes IH]; intro first; [now intros _ [|i]|].
  intros [Yes%true_yes [No%true_no Rest]%Forall_cons_iff]%Forall_cons_iff [|i] size E.
  - injection E as <-. intro n. rewrite <- plus_n_O, <- (Nat2N.id n), solvable_clique. split.
    + intro W. destruct (N.le_gt_cases (N.of_nat n) a); [lia|].
      destruct No. revert W. apply wins_smaller_clique. lia.
    + intro L. revert Yes. apply wins_smaller_clique. lia.
  - rewrite <- plus_n_Sm. exact (IH _ Rest i size E).
Qed.

Definition check_conclusion (known : list fact) (c : conclusion) : bool :=
  match c with
  | Claim f => implied known f
  | Frontier k first cells closed => forallb (implied known) (frontier_facts k first cells closed)
  | Thresholds sizes => forallb (implied known) (threshold_facts 0 sizes)
  (* Facts alone do not settle these. See [Good.v]. *)
  | GoodCuts _ _ _ | GoodSizes _ _ _ => false
  end.

Theorem check_conclusion_sound known c : Forall true_fact known -> check_conclusion known c = true -> true_conclusion c.
Proof.
  intro Known. destruct c; cbn [check_conclusion]; [now apply implied_sound| | |easy..].
  - intros H%(all_implied_sound _ _ Known). now apply frontier_facts_sound.
  - intros H%(all_implied_sound _ _ Known). exact (threshold_facts_sound _ 0 H).
Qed.
