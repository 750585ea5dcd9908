"""The pages of related holders and of joint accounts."""
