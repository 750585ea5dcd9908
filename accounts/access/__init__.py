"""Who gets in: sign-in, the second factor, API tokens and the administration of users."""
