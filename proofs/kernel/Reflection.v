(** From a run of the checker inside Coq's kernel to a theorem in the words of [Game.v]. *)
From Coq Require Import Arith.
From Qgt Require Import Check Decode.

Definition conclusions_of (data : list vector) : list conclusion :=
  match check [] (decode data) with Accepted _ conclusions => conclusions | Rejected _ => [] end.

(** Leaves the run to the kernel, at [Qed], so that it happens only once. *)
Ltac run_checker := match goal with |- conclusions_of _ = ?expected => vm_cast_no_check (eq_refl expected) end.

Lemma concluded_by data c : conclusions_of data = [c] -> true_conclusion c.
Proof.
  unfold conclusions_of. generalize (check_sound [] (decode data)).
  destruct (check [] (decode data)) as [offered conclusions|]; [|discriminate].
  intros Sound ->. destruct (Sound _ _ (Forall_nil _) eq_refl) as [_ H]. exact (Forall_inv H).
Qed.

Lemma frontier_by data k row :
  conclusions_of data = [Frontier k 1 (map N.of_nat row) true] -> frontier k row.
Proof.
  intros [Cells End]%concluded_by n m L. destruct (lt_dec (m - 1) (length row)) as [Within|Past].
  - specialize (Cells _ _ (map_nth_error N.of_nat _ _ (nth_error_nth' row O Within)) n).
    now rewrite Nat2N.id, (ltac:(lia) : (N.to_nat 1 + (m - 1) = m)%nat) in Cells.
  - rewrite nth_overflow by lia. split; [|lia]. intro W. destruct (End eq_refl n m); [rewrite length_map; lia|exact W].
Qed.

Lemma thresholds_from first sizes :
  (forall i size, nth_error sizes i = Some size -> threshold (first + i) size) ->
  Forall2 threshold (seq first (length sizes)) sizes.
Proof.
  revert first. induction sizes as [|size sizes IH]; intros first H; constructor.
  - rewrite (plus_n_O first). now apply H.
  - apply IH. intros i a E. rewrite Nat.add_succ_comm. now apply H.
Qed.

Lemma thresholds_by data sizes :
  conclusions_of data = [Thresholds (map N.of_nat sizes)] -> Forall2 threshold (seq 0 (length sizes)) sizes.
Proof.
  intros H%concluded_by. apply thresholds_from. intros i size E.
  rewrite <- (Nat2N.id size). now apply H, map_nth_error.
Qed.

Lemma clique_by data k n :
  conclusions_of data = [Claim (Fact true k (Clique (N.of_nat n)))] -> solvable k (clique n).
Proof. intros H%concluded_by. rewrite <- (Nat2N.id n). exact H. Qed.

Definition binary (parts : list (nat * nat)) : state := map (fun p => (N.of_nat (fst p), N.of_nat (snd p))) parts.

Lemma unary_binary parts : unary (binary parts) = parts.
Proof.
  unfold unary, binary. rewrite map_map, <- map_id. apply map_ext. intros [n m]. cbn [fst snd]. now rewrite !Nat2N.id.
Qed.

Lemma unsolvable_by data k parts :
  conclusions_of data = [Claim (Fact false k (State (binary parts)))] -> ~ solvable k (bicliques 0 parts).
Proof. intros H%concluded_by. rewrite <- (unary_binary parts). exact H. Qed.

(** Stars that take the slots of N(k) in order need no certificate. *)
Lemma solvable_by_slots k parts :
  check_slots k (binary parts) (range 0 (length parts)) = true -> solvable k (bicliques 0 parts).
Proof. intros W%check_slots_sound. rewrite <- (unary_binary parts). now apply solvable_state. Qed.
